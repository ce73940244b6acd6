import t from 'tap';
import { block, buy, day, line, MAX, MIN, sell, startingWith } from '../support/orders.js';
import { judge } from '../support/publish.js';

for (const [name, taker, giver, limit, sign] of [
  ['shortage', buy, sell, MAX, 1],
  ['over-supply', sell, buy, MIN, -1],
]) {
  t.test(name, async (t) => {
    /** A needs 100 MW and has `ownMw`; B needs 300 and has 160. A helps B with `mw`. */
    const helping = (mw, { ownMw = 80, capacity = {}, zones } = {}) => {
      const session = day(
        {
          A: [taker('a', [[limit, 100]]), giver('sa', [[10, ownMw]])],
          B: [taker('b', [[limit, 300]]), giver('sb', [[10, 160]])],
        },
        { zones, lines: [line('A', 'B', 1000, capacity)] },
      );
      const matched = { a: ownMw - mw, sa: ownMw, b: 160 + mw, sb: 160 };
      return judge(session, { prices: { A: [limit], B: [limit] }, matched, flows: { AB: [sign * mw] } });
    };
    const local = { curtailment: 'local' };
    t.same(helping(20), []);
    t.same(helping(19), ['curtailment-sharing']);
    t.same(helping(21), ['curtailment-sharing']);
    t.same(helping(5, { capacity: { forward: 5, backward: 5 } }), [], 'as equal as the line allows');
    t.same(helping(20, { ownMw: 120 }), []);
    t.same(helping(30, { ownMw: 120 }), ['local-matching']);
    const forced = { [sign > 0 ? 'backward' : 'forward']: startingWith([-30], 1000) };
    t.same(helping(30, { ownMw: 120, capacity: forced }), [], 'unless the network forces it');
    t.same(helping(0, { zones: { A: local } }), []);
    t.same(helping(20, { zones: { A: local } }), ['curtailment-local'], 'at its own cost');
    t.same(helping(-10, { zones: { A: local } }), ['curtailment-local'], 'at another’s cost');
  });
}

t.test('a price at a limit may stand for one beyond it', async (t) => {
  const exporting = ({ A = 3000, offeredMw = 100, orders = [], ratios }) => {
    const session = day(
      { A: [sell('s', [[A, offeredMw]]), ...orders], B: [buy('b', [[3500, 500]])] },
      { zones: { A: { maxPrice: 3000 } }, lines: [line('A', 'B', 1000)] },
    );
    const mw = 100 + (ratios ? 10 : 0);
    return judge(session, { prices: { A: [A], B: [3500] }, matched: { s: 100, b: mw }, ratios, flows: { AB: [mw] } });
  };
  t.same(exporting({}), []);
  t.same(exporting({ A: 2999 }), ['line-price']);
  t.same(exporting({ offeredMw: 150 }), ['line-price'], 'not while a seller is left over');
  const half = block('k', 'sell', 3000, [20], { minRatio: 0.1 });
  t.same(exporting({ orders: [half], ratios: { k: 0.5 } }), ['line-price'], 'nor while a block is at the money');
});
