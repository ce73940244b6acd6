// `npm run fuzz` is the long run, and prints or shrinks a seed that fails here.
import t from 'tap';
import { range } from '../support/random.js';
import { campaign } from './campaign.js';
import { faultShownBy } from './left-out.js';

t.test('generated sessions clear to a verified result or a true contradiction, whatever their order', async (t) => {
  // Whether a result is beaten can depend on the clock, so that check is left to the long run.
  const verdicts = await campaign(range(300, 1), { parts: 0, jobs: 2 });
  const having = (outcome) => verdicts.filter((verdict) => verdict.outcome === outcome);
  t.same(
    having('failed').map(({ seed, kind, detail }) => `seed ${seed}: ${kind}: ${detail}`),
    [],
  );
  t.ok(having('no intuitive result').length + having('proven to have no result').length < verdicts.length / 100);
  const contradictory = having('contradictory').length;
  t.ok(contradictory > 0 && contradictory < verdicts.length / 10, `${contradictory} are contradictory`);
});

t.test('so do those with long-term allocations, storage, national prices and the like', async (t) => {
  // In 171, rounding hides that a daily ramp binds. In 828, HiGHS calls the least widening infeasible at first.
  const seeds = [...range(50, 1), 171, 828];
  const verdicts = await campaign(seeds, { more: true, firstResult: true, decisions: true, jobs: 2 });
  t.same(
    verdicts
      .filter(({ status, outcome }) => outcome === 'failed' || !(status || outcome === 'contradictory'))
      .map(({ seed, detail }) => `seed ${seed}: ${detail}`),
    [],
  );
});

t.test('a part with more welfare shows a beaten result, or a false bound', async (t) => {
  const kinds = [101, 102, 201].map((partEur) => faultShownBy(partEur, { total: 100, upperBound: 200 }, 1)?.kind);
  t.same(kinds, [undefined, 'beaten', 'bound exceeded']);
});
