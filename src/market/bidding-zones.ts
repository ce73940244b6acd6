// Europe's bidding zones: the EIC of each, its usual id, and the other ids by which it goes.

const ZONES = `
10YAL-KESH-----5 AL
10YAT-APG------L AT
10YBA-JPCC-----D BA
10YBE----------2 BE
10YCA-BULGARIA-R BG
10YCH-SWISSGRIDZ CH
10YCZ-CEPS-----N CZ
10Y1001A1001A82H DE DE-LU
10YDK-1--------W DK1
10YDK-2--------M DK2
10Y1001A1001A39I EE
10YES-REE------0 ES
10YFI-1--------U FI
10YFR-RTE------C FR
10YGB----------A GB UK
10YGR-HTSO-----Y GR EL
10YHR-HEP------M HR
10YHU-MAVIR----U HU
10Y1001A1001A59C IE SEM IE-SEM
10YIT-GRTN-----B IT
10Y1001A1001A73I NORD IT-NORD IT-North
10Y1001A1001A70O CNOR IT-CNOR IT-Centre-North
10Y1001A1001A71M CSUD IT-CSUD IT-Centre-South
10Y1001A1001A788 SUD IT-SUD IT-South
10Y1001C--00096J CALA IT-CALA IT-Calabria
10Y1001A1001A75E SICI IT-SICI IT-Sicily
10Y1001A1001A74G SARD IT-SARD IT-Sardinia
10YLT-1001A0008Q LT
10YLV-1001A00074 LV
10YCS-CG-TSO---S ME
10YMK-MEPSO----8 MK
10YNL----------L NL
10YNO-1--------2 NO1
10YNO-2--------T NO2
10YNO-3--------J NO3
10YNO-4--------9 NO4
10Y1001A1001A48H NO5
10YPL-AREA-----S PL
10YPT-REN------W PT
10YRO-TEL------P RO
10YCS-SERBIATSOV RS
10Y1001A1001A44P SE1
10Y1001A1001A45N SE2
10Y1001A1001A46L SE3
10Y1001A1001A47J SE4
10YSI-ELES-----O SI
10YSK-SEPS-----K SK`;

export interface BiddingZone {
  eic: string;
  id: string;
  otherIds: string[];
}

export const BIDDING_ZONES: BiddingZone[] = ZONES.trim()
  .split('\n')
  .map((line) => line.split(' '))
  .map(([eic, id, ...otherIds]) => ({ eic, id, otherIds }));

const BY_NAME = new Map(
  BIDDING_ZONES.flatMap((zone) => [zone.eic, zone.id, ...zone.otherIds].map((name) => [plainName(name), zone])),
);

function plainName(name: string): string {
  return name.toUpperCase().replace(/[\s_/-]/g, '');
}

/** By EIC or by id, whatever its case and punctuation. */
export function biddingZone(name: string): BiddingZone | undefined {
  return BY_NAME.get(plainName(name));
}
