import { block, buy, day, sell } from './orders.js';

/**
 * A day whose first result is not its best. Demand is 100 MW at 100 and 100 MW at 10, against supply at 90. Blocks
 * sell 60 MW at 20, 55 MW at 21 and 45 MW at 22. The relaxation takes the first and 40/55 of the second; together
 * those two would push the price to 10. The best is the second with the third: 10,000 − 1,155 − 990 = 7,855 EUR.
 */
export const hardDay = () =>
  day({
    A: [
      buy('demand', [
        [100, 100],
        [10, 100],
      ]),
      sell('peaker', [[90, 200]]),
      block('first', 'sell', 20, [60]),
      block('second', 'sell', 21, [55]),
      block('third', 'sell', 22, [45]),
    ],
  });

export const BEST_WELFARE_EUR = 7855;
