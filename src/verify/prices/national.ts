// A national price: what its buyers pay covers their cost at zonal prices, and it alone decides which bids are served.
import type { Book, Curve, NationalPrice } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import type { Shape } from '../core/lists.js';
import { sum } from '../core/periods.js';
import type { Ledger } from '../orders/ledger.js';
import { moneyToleranceEur, PRICE, RESOLUTION, TRANSFER_MW, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

interface Bid {
  book: Book;
  curve: Curve;
  price: number;
  matchedMw: number;
  leftMw: number;
  zonalPrice: number;
  /** Whether its zone is at the maximum price, where the network may have no more for it. */
  short: boolean;
}

/** One period of a national price. */
interface Hour {
  national: NationalPrice;
  period: number;
  where: string;
  price: number;
  imbalanceEur: number;
  bids: Bid[];
}

export function checkNationalShape(shape: Shape, { nationalPrices = [] }: Result): void {
  shape.byId('/nationalPrices', nationalPrices, shape.market.nationalPrices ?? [], (own, _, at) =>
    shape.series(at, own, 60),
  );
}

export function checkNationalPrices(inspection: Inspection, ledger: Ledger): void {
  for (const hour of hoursOf(inspection)) {
    checkBalance(inspection, ledger, hour);
    checkAcceptance(inspection, hour);
    checkMeritOrder(inspection, hour);
  }
}

/** What the bids add to each zone's curtailed demand: those above the national price, and those that take any price. */
export function curtailedBids(inspection: Inspection): { zone: number; period: number; mw: number }[] {
  return hoursOf(inspection).flatMap(({ period, price, bids }) =>
    bids
      .filter(
        (bid) =>
          bid.short && (bid.price > price + PRICE || bid.price === inspection.market.zones[bid.book.zone].maxPrice),
      )
      .map(({ book, leftMw }) => ({ zone: book.zone, period, mw: leftMw })),
  );
}

/** Where nothing is served, the bids bear on the prices of all the zones through their plain mean. */
export function idleHours(inspection: Inspection): { zones: number[]; period: number }[] {
  return hoursOf(inspection)
    .filter(({ bids }) => bids.length > 0 && bids.every(({ matchedMw }) => matchedMw <= VOLUME_MW))
    .map(({ national: { zones }, period }) => ({ zones, period }));
}

function hoursOf({ market, result }: Inspection): Hour[] {
  const bids = (market.nationalPrices ? market.books : []).flatMap((book, b) =>
    book.curves.flatMap((curve, k): Bid[] => {
      if (curve.nationalPrice === undefined || curve.quantityMw.length === 0) return [];
      const { matched: matchedMw, unmatched: leftMw } = result.orderBooks[b].curves[k];
      const zonalPrice = result.zones[book.zone].price[curve.period];
      const short = zonalPrice >= market.zones[book.zone].maxPrice - PRICE;
      return [{ book, curve, price: curve.startPrice[0], matchedMw, leftMw, zonalPrice, short }];
    }),
  );
  const byHour = groupBy(bids, ({ curve }) => `${curve.period} ${curve.nationalPrice}`);
  return (result.nationalPrices ?? []).flatMap(({ id, price: prices, imbalance }, n) =>
    prices.map((price, period) => ({
      national: (market.nationalPrices ?? [])[n],
      period,
      where: inPeriod(`national price ${id}`, period),
      price,
      imbalanceEur: imbalance[period],
      bids: byHour.get(`${period} ${id}`) ?? [],
    })),
  );
}

function checkBalance(inspection: Inspection, ledger: Ledger, hour: Hour): void {
  const { national, period, where, price, bids } = hour;
  const flag = (detail: string): void => inspection.flag('national-balance', where, detail);
  const servedMw = sum(bids.map(({ matchedMw }) => matchedMw));
  const costEur = sum(bids.map(({ matchedMw, zonalPrice }) => matchedMw * zonalPrice));
  const imbalanceEur = price * servedMw - costEur;
  const exposure = 2 * servedMw + sum(bids.map(({ zonalPrice }) => Math.abs(price - zonalPrice)));
  const toleranceEur = moneyToleranceEur(exposure);
  if (Math.abs(hour.imbalanceEur - imbalanceEur) > toleranceEur)
    flag(`the imbalance is ${shown(hour.imbalanceEur)} EUR, but should be ${shown(imbalanceEur)}`);
  if (Math.abs(imbalanceEur) > national.imbalanceEur + toleranceEur)
    flag(`it leaves an imbalance of ${shown(imbalanceEur)} EUR, beyond ${national.imbalanceEur}`);
  if (servedMw === 0) {
    const mean = sum(national.zones.map((z) => inspection.price(z, 60, period))) / national.zones.length;
    if (Math.abs(price - mean) > PRICE) flag(`nothing is served, so it should be the zones' mean of ${shown(mean)}`);
    return;
  }
  // Only a bid that is left out can hold the price up, and only one that is served can hold it down.
  const holds = (bid: Bid): boolean =>
    Math.abs(bid.price - price) <= PRICE && (imbalanceEur > 0 ? bid.leftMw : bid.matchedMw) > 0;
  if (Math.abs(imbalanceEur) > PRICE * servedMw + RESOLUTION * exposure && !bids.some(holds))
    flag(`it is ${shown(price)} EUR/MWh, although one nearer ${shown(costEur / servedMw)} leaves less imbalance`);
  // The ledger has these bids at zonal prices. They pay the national one, and get back its imbalance.
  for (const { book, matchedMw, zonalPrice } of bids) {
    const account = ledger.zones[book.zone];
    account.surplusEur.buy += matchedMw * (zonalPrice - costEur / servedMw);
    account.exposure += matchedMw + Math.abs(costEur / servedMw);
  }
}

function checkAcceptance(inspection: Inspection, { price, bids }: Hour): void {
  // With nothing served the price is only a mean. What counts then is the price that the first bids would pay.
  const open = bids.filter(({ short }) => !short);
  const idle = bids.every(({ matchedMw }) => matchedMw === 0) && open.length > 0;
  const first = idle ? ranked(open)[0] : [];
  const offeredMw = sum(first.map(({ leftMw }) => leftMw));
  const asked = idle ? sum(first.map(({ leftMw, zonalPrice }) => leftMw * zonalPrice)) / offeredMw : price;
  for (const bid of bids) {
    const state = `${shown(bid.matchedMw)} MW is matched at a national price of ${shown(asked)} EUR/MWh`;
    if (bid.price < price - PRICE && bid.matchedMw > VOLUME_MW)
      flagBid(inspection, 'national-bid', bid, `${state}, above its own`);
    if (bid.price > asked + PRICE && bid.leftMw > VOLUME_MW && !bid.short)
      flagBid(inspection, 'national-bid', bid, `only ${state}, and its zone is not at the maximum price`);
  }
}

/** A bid is passed over only for lack of energy in its own zone, and never for a later one of that zone. */
function checkMeritOrder(inspection: Inspection, { bids }: Hour): void {
  const scopes = [bids, ...groupBy(bids, ({ book }) => book.zone).values()];
  for (const scope of scopes) {
    const counts = ({ short }: Bid): boolean => scope !== bids || !short;
    let waiting: Bid | undefined;
    for (const equals of ranked(scope)) {
      const served = equals.find(({ matchedMw }) => matchedMw > TRANSFER_MW);
      if (waiting && served)
        flagBid(inspection, 'national-merit-order', served, `it is served ahead of curve ${waiting.curve.id}`);
      const peers = equals.filter(counts);
      waiting ??= peers.find(({ leftMw }) => leftMw > TRANSFER_MW);
      const share = sum(peers.map(({ matchedMw }) => matchedMw)) / sum(peers.map(({ curve }) => curve.quantityMw[0]));
      const favoured = peers.find(({ matchedMw, curve }) => matchedMw - share * curve.quantityMw[0] > TRANSFER_MW);
      if (favoured)
        flagBid(inspection, 'national-merit-order', favoured, `it has more than its share of ${shown(share)}`);
    }
  }
}

/** In order of service: the dearest first, and then by merit order. */
function ranked(bids: Bid[]): Bid[][] {
  return [...groupBy(bids, ({ price }) => price)]
    .sort(([a], [b]) => b - a)
    .flatMap(([, alike]) => [...groupBy(alike, ({ curve }) => curve.meritOrder ?? Infinity)].sort(([a], [b]) => a - b))
    .map(([, equals]) => equals);
}

function flagBid(inspection: Inspection, rule: string, { book, curve }: Bid, detail: string): void {
  inspection.flag(rule, inPeriod(inspection.orderName('curve', book, curve), curve.period), detail);
}
