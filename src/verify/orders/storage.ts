// A storage order's schedule is its best if each period has a value w for a stored MWh such that
//
//   it charges while efficiency × w is above the price, and discharges while w + spread is below it
//   w rises only while it is full, and falls only while it is empty
//
// The values that are still possible are carried through the day. A price at a limit may stand for any beyond it.
import type { StorageOrder, StorageOrderResult } from '../../market/products/storage.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { PRICE, RESOLUTION, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import type { Ledger } from './ledger.js';
import type { Span, VerifiedProduct } from './product.js';
import { losesMoney } from './status.js';

type Range = [low: number, high: number];

const ANY: Range = [-Infinity, Infinity];

export const storageOrders: VerifiedProduct = {
  checkShape: (shape, at, book, published) =>
    shape.byId(`${at}/storageOrders`, published.storageOrders ?? [], book.storageOrders, (order, k, here) =>
      shape.series(here, order, book.storageOrders[k].mtu),
    ),
  check(inspection, ledger, b) {
    const book = inspection.market.books[b];
    inspection.result.orderBooks[b].storageOrders?.forEach((schedule, k) => {
      const order = book.storageOrders[k];
      const name = inspection.orderName('storage order', book, order);
      checkVolumes(inspection, name, order, schedule);
      checkMoney(inspection, ledger, b, name, order, schedule);
      checkBest(inspection, book.zone, name, order, schedule);
    });
  },
  pricedPeriods: (book) =>
    book.storageOrders.flatMap(({ mtu, maxChargeMw, maxDischargeMw }) =>
      maxChargeMw.flatMap((mw, t): Span[] => (mw + maxDischargeMw[t] > 0 ? [[mtu, t]] : [])),
    ),
};

function checkVolumes(inspection: Inspection, name: string, order: StorageOrder, schedule: StorageOrderResult): void {
  const { charge, discharge, level } = schedule;
  let levelMwh = order.initialLevelMwh;
  const implied = charge.map((mw, t) => {
    const limits = { charge: order.maxChargeMw[t], discharge: order.maxDischargeMw[t], level: order.capacityMwh };
    for (const field of ['charge', 'discharge', 'level'] as const) {
      const value = schedule[field][t];
      if (value >= -VOLUME_MW && value <= limits[field] + VOLUME_MW) continue;
      inspection.flag('storage-limit', inPeriod(name, t), `${field} is ${shown(value)}, outside 0 to ${limits[field]}`);
    }
    if (Math.min(mw, discharge[t]) > VOLUME_MW)
      inspection.flag('storage-direction', inPeriod(name, t), 'it charges and discharges at once');
    levelMwh += (order.mtu / 60) * (order.efficiency * mw - discharge[t]);
    return levelMwh;
  });
  inspection.compare('storage-level', name, 'level', level, implied, VOLUME_MW);
  if (Math.abs(levelMwh - order.initialLevelMwh) > VOLUME_MW)
    inspection.flag('storage-level', name, `it ends the day at ${shown(levelMwh)} MWh, not ${order.initialLevelMwh}`);
}

function checkMoney(
  inspection: Inspection,
  ledger: Ledger,
  b: number,
  name: string,
  order: StorageOrder,
  { charge, discharge }: StorageOrderResult,
): void {
  const { zone } = inspection.market.books[b];
  const hours = order.mtu / 60;
  const profit = { eur: 0, energyMwh: 0 };
  const [buying, selling] = (['buy', 'sell'] as const).map((side) => ({ ...order, side }));
  let roundingEur = 0;
  inspection.result.zones[zone].price.forEach((price, period) => {
    const [boughtMw, soldMw] = [charge[period], discharge[period]];
    ledger.record(b, buying, { period, mw: boughtMw, bidEurPerHour: 0 });
    ledger.record(b, selling, { period, mw: soldMw, bidEurPerHour: soldMw * order.spread });
    ledger.zones[zone].surplusEur.buy += hours * boughtMw * price;
    ledger.zones[zone].surplusEur.sell -= hours * boughtMw * price;
    profit.eur += hours * (soldMw * (price - order.spread) - boughtMw * price);
    // Its volumes are rounded, and each counts at the whole price and not at a margin.
    if (boughtMw + soldMw > 0) roundingEur += hours * RESOLUTION * Math.abs(price);
    profit.energyMwh += hours * (boughtMw + soldMw);
  });
  if (losesMoney({ ...profit, eur: profit.eur + roundingEur }))
    inspection.flag('storage-loss', name, `it loses ${shown(-profit.eur)} EUR`);
}

function checkBest(
  inspection: Inspection,
  zone: number,
  name: string,
  order: StorageOrder,
  schedule: StorageOrderResult,
): void {
  const { minPrice, maxPrice } = inspection.market.zones[zone];
  const prices = inspection.result.zones[zone].price.map(
    (price): Range => [
      price <= minPrice + PRICE ? -Infinity : price - PRICE,
      price >= maxPrice - PRICE ? Infinity : price + PRICE,
    ],
  );
  const idle = [...schedule.charge, ...schedule.discharge].every((mw) => mw === 0);
  const couldLose = ([low, high]: Range, t: number): boolean =>
    (low === -Infinity && order.maxChargeMw[t] > 0) || (high === Infinity && order.maxDischargeMw[t] > 0);
  // It may be off for the day.
  if (idle && prices.some(couldLose)) return;

  let possible = [ANY];
  for (const [t, price] of prices.entries()) {
    const suited = suitedValues(order, schedule, t, price);
    possible = possible
      .flatMap(([low, high]) => suited.map(([from, to]): Range => [Math.max(low, from), Math.min(high, to)]))
      .filter(([low, high]) => low <= high);
    if (possible.length === 0) {
      inspection.flag('storage-schedule', inPeriod(name, t), 'another schedule would earn more at these prices');
      return;
    }
    const [empty, full] = [schedule.level[t] <= VOLUME_MW, schedule.level[t] >= order.capacityMwh - VOLUME_MW];
    if (empty || full)
      possible = [[empty ? -Infinity : possible[0][0], full ? Infinity : possible[possible.length - 1][1]]];
  }
}

/** Ascending. A direction that it takes is the only one that it answers to. */
function suitedValues(order: StorageOrder, schedule: StorageOrderResult, t: number, [low, high]: Range): Range[] {
  const { maxChargeMw, maxDischargeMw, efficiency, spread } = order;
  const [chargeMw, dischargeMw] = [schedule.charge[t], schedule.discharge[t]];
  const chargesNoMore = chargeMw < maxChargeMw[t] - VOLUME_MW ? high / efficiency : Infinity;
  const dischargesNoMore = dischargeMw < maxDischargeMw[t] - VOLUME_MW ? low - spread : -Infinity;
  if (chargeMw > VOLUME_MW) return [[low / efficiency, chargesNoMore]];
  if (dischargeMw > VOLUME_MW) return [[dischargesNoMore, high - spread]];
  // Where both at once would pay, one direction's condition suffices.
  if (efficiency === 1 || low * (1 - efficiency) + efficiency * spread >= 0) return [[dischargesNoMore, chargesNoMore]];
  if (dischargesNoMore <= chargesNoMore) return [ANY];
  return [
    [-Infinity, chargesNoMore],
    [dischargesNoMore, Infinity],
  ];
}
