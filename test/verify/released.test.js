import t from 'tap';
import { verify } from '../../dist/index.js';
import { released, releasedWithRestrictions } from '../support/released.js';

t.test('the results of release 0.1.0 still pass', async (t) => {
  for (const { name = 'a generated day', session, result } of [released(), ...releasedWithRestrictions()])
    t.same(await verify(session, result), [], name);
});
