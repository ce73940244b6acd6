// Small sessions whose answers follow from the market rules.
import t from 'tap';
import { clear } from '../../dist/auction/clear.js';
import { differences } from '../../dist/cli/cases/expected.js';
import { findCases } from '../../dist/cli/cases/folder.js';
import { fromRoot } from '../support/cli.js';

const cases = await findCases(fromRoot('test/cases'));
t.equal(cases.length, 25);

for (const { name, load } of cases) {
  t.test(name, async (t) => {
    const { session, expected } = await load();
    const { result } = await clear(session);
    t.strictSame(differences(expected, result), []);
  });
}
