import fc from 'fast-check';
import t from 'tap';
import { scheduleExchanges } from '../../dist/clearing/exchanges/schedule.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { exchangeViolations } from '../../dist/verify/exchanges/check.js';
import { randomNetwork, randomOutcome } from '../support/positions.js';

const solver = await loadSolver();
const COUNT = Number(process.env.SESSIONS ?? 30);

t.test('any network of areas and hubs gets exchanges that the verifier accepts', async (t) => {
  for (let seed = 1; seed <= COUNT; seed++) {
    const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5003 });
    let drawn = 0;
    const draw = (low, high) => low + (numbers[drawn++ % numbers.length] % (high - low + 1));
    const market = randomNetwork(draw);
    const cleared = randomOutcome(market, draw);
    const result = { ...cleared, ...scheduleExchanges(market, cleared, solver) };
    t.same(exchangeViolations(market, result, solver), [], `seed ${seed}`);
  }
});
