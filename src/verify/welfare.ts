import { positionsOf } from './flow-based.js';
import { type Inspection, inPeriod } from './inspection.js';
import type { Ledger } from './ledger.js';
import { sum } from './periods.js';
import { moneyToleranceEur } from './tolerances.js';
import { shown } from './violation.js';

interface NetworkMoney {
  incomeEur: number;
  tariffsEur: number;
  exposure: number;
}

export function checkWelfare(inspection: Inspection, ledger: Ledger): void {
  const { zones, welfare } = inspection.result;
  ledger.zones.forEach(({ surplusEur, exposure }, z) => {
    const where = inspection.zoneName(z);
    compareMoney(
      inspection,
      'surplus',
      where,
      'surplus.consumer',
      [zones[z].surplus.consumer, surplusEur.buy],
      exposure,
    );
    compareMoney(
      inspection,
      'surplus',
      where,
      'surplus.producer',
      [zones[z].surplus.producer, surplusEur.sell],
      exposure,
    );
  });
  const network = { incomeEur: 0, tariffsEur: 0, exposure: 0 };
  addLines(inspection, network);
  addRegions(inspection, network);
  const exposure = network.exposure + sum(ledger.zones.map((account) => account.exposure));
  const compare = (field: string, published: number, expected: number, scale: number): void =>
    compareMoney(inspection, 'welfare', 'welfare', field, [published, expected], scale);
  compare('consumer', welfare.consumer, sum(ledger.zones.map(({ surplusEur }) => surplusEur.buy)), exposure);
  compare('producer', welfare.producer, sum(ledger.zones.map(({ surplusEur }) => surplusEur.sell)), exposure);
  compare('congestionIncome', welfare.congestionIncome, network.incomeEur, exposure);
  compare('total', welfare.total, ledger.ordersWelfareEur - network.tariffsEur, exposure);
  compare(
    'the sum of the parts',
    welfare.consumer + welfare.producer + welfare.congestionIncome,
    welfare.total,
    exposure,
  );
  if (welfare.upperBound < welfare.total - moneyToleranceEur(0)) {
    inspection.flag(
      'upper-bound',
      'welfare',
      `upperBound is ${shown(welfare.upperBound)}, below the total of ${shown(welfare.total)}`,
    );
  }
}

function compareMoney(
  inspection: Inspection,
  rule: string,
  where: string,
  field: string,
  [published, expected]: [number, number],
  exposure: number,
): void {
  if (Math.abs(published - expected) <= moneyToleranceEur(exposure)) return;
  inspection.flag(rule, where, `${field} is ${shown(published)} EUR, but should be ${shown(expected)}`);
}

function addLines(inspection: Inspection, money: NetworkMoney): void {
  inspection.market.lines.forEach((line, l) => {
    const { flow, congestionIncome } = inspection.result.lines[l];
    const hours = line.mtu / 60;
    flow.forEach((flowMw, t) => {
      const ends = flowMw >= 0 ? [line.from, line.to] : [line.to, line.from];
      const [exporter, importer] = ends.map((zone) => inspection.price(zone, line.mtu, t));
      const sentMwh = Math.abs(flowMw) * hours;
      const incomeEur = sentMwh * ((1 - line.loss) * importer - exporter - line.tariff[t]);
      const exposure = 2 * sentMwh + hours * (Math.abs(exporter) + Math.abs(importer) + line.tariff[t]);
      const where = inPeriod(`line ${line.id}`, t);
      compareMoney(
        inspection,
        'congestion-income',
        where,
        'congestionIncome',
        [congestionIncome[t], incomeEur],
        exposure,
      );
      money.incomeEur += incomeEur;
      money.tariffsEur += sentMwh * line.tariff[t];
      money.exposure += exposure;
    });
  });
}

function addRegions(inspection: Inspection, money: NetworkMoney): void {
  inspection.market.regions.forEach(({ zones, mtu }, r) => {
    positionsOf(inspection, r).forEach((series, k) => {
      series.forEach((mw, t) => {
        const price = inspection.price(zones[k], mtu, t);
        money.incomeEur -= (price * mw * mtu) / 60;
        money.exposure += ((Math.abs(price) + Math.abs(mw)) * mtu) / 60;
      });
    });
  });
}
