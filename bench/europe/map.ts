// Europe's bidding zones and interconnectors. The map is real; every number is made up.

export interface MarketArea {
  id: string;
  tradedGw: number;
  typicalPrice: number;
}

export interface RegionMap {
  id: string;
  zones: string[];
  constraintsPerPeriod: number;
  borders: string[][];
}

export interface Link {
  from: string;
  to: string;
  mw: number;
  loss: number;
}

export const MIN_PRICE = -500;
export const MAX_PRICE = 4000;

/** Rows are separated by commas, and their cells by spaces. */
function rows(text: string): string[][] {
  return text.split(',').map((row) => row.trim().split(/\s+/));
}

function areas(text: string): MarketArea[] {
  return rows(text).map(([id, gw, price]) => ({ id, tradedGw: Number(gw), typicalPrice: Number(price) }));
}

function links(text: string): Link[] {
  return rows(text).map(([from, to, mw, loss = '0']) => ({ from, to, mw: Number(mw), loss: Number(loss) }));
}

const CORE = areas(`AT 5 95, BE 5 88, CZ 4 98, DE 35 90, FR 22 65, HR 1.5 104, HU 4 110, NL 7 86, PL 9 108, RO 3 112,
  SI 1.2 102, SK 2 104`);
const NORDIC = areas(`DK2 1.6 82, FI 8 50, NO1 4 55, NO2 5 60, NO3 3 25, NO4 2 15, NO5 2.5 48, SE1 1.5 20, SE2 3 20,
  SE3 9 50, SE4 2.5 65`);
const OTHERS = areas(`EE 1 90, LV 0.9 92, LT 1.5 92, ES 26 70, PT 6 72, NORD 18 115, CNOR 3 116, CSUD 6 116, SUD 3 110,
  CALA 1 110, SICI 2 118, SARD 1 112, GR 6 112, BG 4 108, IE 4.5 120`);

export const AREAS = [...CORE, ...areas('DK1 2.5 80'), ...NORDIC, ...OTHERS];

export const STEP_CURVE_ZONES = new Set('ES PT NORD CNOR CSUD SUD CALA SICI SARD CZ SK RO IE'.split(' '));
export const TWO_NEMO_ZONES = new Set('AT BE DE FR NL PL DK1 DK2 FI NO1 NO2 SE3 SE4'.split(' '));
/** Complex orders go to these zones in turn, and blocks to all others. */
export const COMPLEX_ORDER_ZONES = ['ES', 'ES', 'ES', 'PT', 'IE'];

export const REGIONS: RegionMap[] = [
  {
    id: 'Core',
    zones: CORE.map(({ id }) => id),
    constraintsPerPeriod: 120,
    borders: rows(`AT CZ, AT DE, AT HU, AT SI, BE FR, BE NL, CZ DE, CZ PL, CZ SK, DE FR, DE NL, DE PL, HR HU, HR SI,
      HU RO, HU SI, HU SK, PL SK`),
  },
  {
    id: 'Nordic',
    zones: NORDIC.map(({ id }) => id),
    constraintsPerPeriod: 80,
    borders: rows(`DK2 SE4, FI SE1, NO1 NO2, NO1 NO3, NO1 NO5, NO1 SE3, NO2 NO5, NO3 NO4, NO3 NO5, NO3 SE2, NO4 SE1,
      NO4 SE2, SE1 SE2, SE2 SE3, SE3 SE4`),
  },
];

export const AC_LINKS = links(`DK1 DE 2500, EE LV 900, LV LT 1100, ES FR 2800, ES PT 3500, FR NORD 3200, AT NORD 400,
  SI NORD 650, NORD CNOR 3800, CNOR CSUD 3000, CSUD SUD 4800, SUD CALA 2200, CALA SICI 1400, GR BG 900, BG RO 1700`);

export const DC_LINKS = links(`BE DE 1000, NO2 NL 700 0.032, NO2 DE 1400 0.031, NO2 DK1 1600 0.029, SE3 DK1 715,
  DK1 DK2 600, DK2 DE 585, SE4 DE 600 0.024, SE4 PL 600, SE4 LT 700, SE3 FI 1200, FI EE 1000, LT PL 490, DK1 NL 700,
  SARD CSUD 900, SUD GR 500`);
