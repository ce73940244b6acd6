import { block, buy, day, line, sell } from '../orders.js';
import { range, seeded } from '../random.js';

/** About ten blocks, each large enough to move the price. The curves are deep enough to keep prices off the limits. */
export function generateBlockBook(seed) {
  const { integer, decimal, chance, pick, some } = seeded(`book ${seed}`);
  const hours = integer(1, 4);
  const zones = chance(0.3) ? ['A', 'B'] : ['A'];
  const steps = (last) => [...range(integer(2, 6)).map(() => [decimal(10, 110, 2), decimal(10, 80, 1)]), [last, 2000]];
  const orders = zones.map((zone) => {
    const blocks = range(Math.ceil(integer(8, 11) / zones.length)).map((k) => {
      const firstPeriod = integer(1, hours);
      const side = pick(['sell', 'sell', 'buy']);
      const quantities = range(integer(1, hours - firstPeriod + 1)).map(() => decimal(30, 150, 1));
      const price = side === 'sell' ? decimal(10, 75, 2) : decimal(45, 110, 2);
      return block(`${zone}${k}`, side, price, quantities, {
        firstPeriod,
        minRatio: chance(0.25) ? pick([0.2, 0.5, 0.8]) : 1,
      });
    });
    blocks.forEach((child, k) => {
      if (k > 0 && chance(0.25)) child.parents = some(blocks.slice(0, k), 1, 2).map(({ id }) => id);
    });
    if (chance(0.5)) for (const member of some(blocks, 2, 4)) member.exclusiveGroup = 'group';
    if (chance(0.3)) for (const member of some(blocks, 2, 2)) member.loop = 'loop';
    const curves = range(hours, 1).flatMap((period) => [
      sell(`s${period}`, steps(300), { period }),
      buy(`b${period}`, [[200, decimal(20, 150, 1)], ...steps(-100)], { period }),
    ]);
    return [zone, [...curves, ...blocks]];
  });
  return day(Object.fromEntries(orders), { lines: zones.length > 1 ? [line('A', 'B', decimal(10, 120, 1))] : [] });
}
