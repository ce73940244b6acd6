import t from 'tap';
import { scheduleExchanges } from '../../dist/clearing/exchanges/schedule.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { exchangeViolations } from '../../dist/verify/exchanges/check.js';
import { randomNetwork, randomOutcome } from '../support/positions.js';
import { seeded } from '../support/random.js';

const solver = await loadSolver();
const COUNT = Number(process.env.SESSIONS ?? 30);

t.test('any network of areas and hubs gets exchanges that the verifier accepts', async (t) => {
  for (let seed = 1; seed <= COUNT; seed++) {
    const draw = seeded(seed).integer;
    const market = randomNetwork(draw);
    const cleared = randomOutcome(market, draw);
    const result = { ...cleared, ...scheduleExchanges(market, cleared, solver) };
    t.same(exchangeViolations(market, result, solver), [], `seed ${seed}`);
  }
});
