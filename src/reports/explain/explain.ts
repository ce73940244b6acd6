// The three questions that a result can be asked.
import type { TryOut } from '../../market/trial.js';
import type { Outcome } from '../outcome.js';
import type { FlowExplanation, OrderExplanation, PriceExplanation, Sees } from './explanation.js';
import { explainFlow } from './flow.js';
import { explainOrder, type OrderQuery } from './order.js';
import { explainPrice } from './price.js';

export type Question =
  | { about: 'price'; zone: string; period: number }
  | ({ about: 'order' } & OrderQuery)
  | { about: 'flow'; border: string; period: number };

export type Explanation = PriceExplanation | OrderExplanation | FlowExplanation;

/**
 * Throws an InputError when the question names something that the session does not have.
 * Without `tryOut`, which needs the solver, a rejected order's answer does not say what accepting it would do.
 */
export function explain(outcome: Outcome, question: Question, sees: Sees, tryOut?: TryOut): Explanation {
  switch (question.about) {
    case 'price':
      return explainPrice(outcome, question.zone, question.period, sees);
    case 'order':
      return explainOrder(outcome, question, sees, tryOut);
    case 'flow':
      return explainFlow(outcome, question.border, question.period);
  }
}
