import type { Inspection } from '../core/inspection.js';
import { sum } from '../core/periods.js';
import { VERIFIED_RULES } from '../network/rules.js';
import type { Ledger } from '../orders/ledger.js';
import { moneyToleranceEur } from '../tolerances.js';
import { shown } from '../violation.js';
import { compareMoney } from './money.js';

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
  for (const rule of VERIFIED_RULES) rule.addIncome?.(inspection, network);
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
