// The indicators of sessions that were really cleared, against figures that the result reaches another way.
import t from 'tap';
import { clear } from '../../dist/auction/clear.js';
import { ClearingError } from '../../dist/market/errors.js';
import { readMarket } from '../../dist/market/read.js';
import { schemaProblems } from '../../dist/market/schema.js';
import { Overview } from '../../dist/reports/kpis/overview-schema.js';
import { Kpis } from '../../dist/reports/kpis/schema.js';
import { summarise } from '../../dist/reports/kpis/summary.js';
import { generateSession } from '../support/generator/session.js';

const SEEDS = Number(process.env.SEEDS ?? 40);
const FIRST_RESULT = { gapEur: 1e9, timeLimitSeconds: 5, extensionSeconds: 0 };
const total = (values) => values.reduce((a, b) => a + b, 0);

function faultsOf({ kpis, overview }, result) {
  const { stepCurves, linearCurves, blocks, flexibleOrders, scalableComplexOrders, classicComplexOrders } =
    kpis.products;
  const products = [stepCurves, linearCurves, blocks, flexibleOrders, scalableComplexOrders, classicComplexOrders];
  const zoneMwh = result.zones.map((zone) => (total([...zone.matchedBuy, ...zone.matchedSell]) * zone.mtuMinutes) / 60);
  const { all, ...kinds } = kpis.paradoxicallyRejected;
  const holds = {
    'the products add up to the zones': Math.abs(total(products.map((use) => use.matchedMwh)) - total(zoneMwh)) < 0.01,
    'no product matches more than it offers': products.every((use) => use.matchedMwh <= use.offeredMwh + 0.001),
    'every paradoxical rejection is counted': all.count === JSON.stringify(result).split('"paradoxically-').length - 1,
    'and was in the money': Object.values(kinds).every(({ count, meanPriceGap }) => count === 0 || meanPriceGap > 0),
    'the schemas are met': [...schemaProblems(Kpis, kpis), ...schemaProblems(Overview, overview)].length === 0,
  };
  return Object.keys(holds).filter((claim) => !holds[claim]);
}

t.test('generated sessions', async (t) => {
  let rejections = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { session } = generateSession(seed);
    const cleared = await clear(session, FIRST_RESULT).catch((error) => {
      if (!(error instanceof ClearingError)) throw error;
    });
    if (!cleared) continue;
    const summary = JSON.parse(JSON.stringify(summarise(readMarket(session), cleared.result, cleared.audit)));
    rejections += summary.kpis.paradoxicallyRejected.all.count;
    t.strictSame(faultsOf(summary, cleared.result), [], `seed ${seed}`);
  }
  t.ok(rejections > 0, 'some orders were paradoxically rejected');
});
