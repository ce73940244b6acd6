// An explanation: a reason that a program can test, a sentence, and steps that a person can redo on a calculator.
import type { Static } from 'typebox';
import { InputError } from '../../market/errors.js';
import type { Book, Mtu } from '../../market/market.js';
import { PRODUCT_KINDS } from '../../market/products/products.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { stampFields, stamps } from '../clock.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import type { Formula } from './formula.js';

const Name = Type.String();

export const Step = closed({
  text: Type.String(),
  formula: Type.Optional(Type.String({ description: 'Numbers, brackets and + - * /' })),
  value: Type.Optional(Type.Number({ description: 'What the formula comes to' })),
});

const account = { summary: Type.String(), steps: Type.Array(Step) };

export const PriceExplanation = closed({
  zone: Name,
  ...stampFields,
  price: Type.Number(),
  priceRounded: Type.Number(),
  reason: Type.Enum([
    'curtailment',
    'price-limit',
    'marginal-order',
    'neighbour',
    'flow-based',
    'tie-rule',
    'coarser-order',
    'coarser-link',
    'order-condition',
    'constrained-tie-rule',
    'decoupled',
  ]),
  ...account,
  sharedWith: Type.Array(Name, { description: 'The other zones that the network holds at this very price' }),
  setIn: Type.Union([Name, Type.Null()], {
    description: 'The zone of the one order or limit that sets it, if one does',
  }),
});

const Range = Type.Array(Type.Number(), { minItems: 2, maxItems: 2 });

const PriceMove = closed({
  zone: Name,
  period: stampFields.period,
  price: Type.Number({ description: 'As published' }),
  change: Type.Optional(Type.Number({ description: 'EUR/MWh; only for a reader who may see every book' })),
  changeRange: Type.Optional(
    Type.With(Range, { description: 'For any other reader: the band that the change lies in' }),
  ),
});

const IfAccepted = closed(
  {
    verdict: Type.Enum(['loses', 'others-lose', 'less-welfare', 'more-welfare', 'infeasible']),
    estimate: Type.Boolean({ description: 'Whether a rule that is not convex may allow other prices than these' }),
    moves: Type.Array(PriceMove),
    surplus: Type.Optional(
      Type.Number({ description: 'EUR at the new prices, after its terms; below 0 it is a loss' }),
    ),
    surplusRange: Type.Optional(Type.With(Range, { description: 'In its place: what the bands allow' })),
    welfareChange: Type.Optional(Type.Number({ description: 'EUR; only for a reader who may see every book' })),
  },
  'The auction cleared again with the order in, and every other order on or off as published',
);

export const OrderExplanation = closed({
  zone: Name,
  nemo: Name,
  order: Name,
  product: Type.Enum(PRODUCT_KINDS),
  side: Type.Enum(['buy', 'sell']),
  status: Type.Enum(['accepted', 'rejected', 'paradoxically-rejected']),
  matchedEnergy: Type.Number({ description: 'MWh' }),
  surplus: Type.Number({ description: 'EUR on what is matched, at the published prices' }),
  reason: Type.Enum([
    'in-the-money',
    'at-the-money',
    'partly-in-the-money',
    'out-of-the-money',
    'curtailment',
    'price-limit',
    'paradoxically-rejected',
    'covered-by-descendants',
    'loop',
    'parent',
    'exclusive-group',
    'condition-met',
    'condition-missed',
    'direction',
    'decoupled',
  ]),
  ...account,
  breakEvenPrice: Type.Optional(
    Type.Number({ description: "EUR/MWh: the volume-weighted price at which a complex order's condition is just met" }),
  ),
  groupWinners: Type.Optional(
    Type.Array(closed({ order: Name, ratio: Type.Number(), surplus: Type.Number({ description: 'EUR' }) }), {
      description: 'The accepted blocks of the exclusive group that holds this one back',
    }),
  ),
  ifAccepted: Type.Optional(IfAccepted),
});

export const FlowReason = Type.Enum([
  'not-adverse',
  'forced-flow',
  'ramp',
  'minimum-stable-flow',
  'line-set',
  'net-position',
  'balancing-area',
  'flow-based',
  'price-limit',
  'unexplained',
]);

export const FlowExplanation = closed({
  from: Name,
  to: Name,
  line: Type.Union([Name, Type.Null()]),
  region: Type.Union([Name, Type.Null()]),
  ...stampFields,
  flow: Type.Number({ description: 'MW at the sending end, positive from → to' }),
  spread: Type.Number({ description: 'EUR for each MWh sent, after losses and tariff; below 0 the flow is adverse' }),
  reason: FlowReason,
  ...account,
  constraints: Type.Optional(
    Type.Array(
      closed({
        constraint: Name,
        shadowPrice: Type.Number(),
        ptdfDifference: Type.Number({ description: "The exporter's less the importer's" }),
        spread: Type.Number({ description: 'EUR/MWh: its part of the spread' }),
      }),
      { description: 'On a flow-based border, the constraints that cause the spread, the largest part first' },
    ),
  ),
});

export type Step = Static<typeof Step>;
export type IfAccepted = Static<typeof IfAccepted>;
export type PriceExplanation = Static<typeof PriceExplanation>;
export type OrderExplanation = Static<typeof OrderExplanation>;
export type FlowExplanation = Static<typeof FlowExplanation>;

export interface Account<Reason> {
  reason: Reason;
  summary: string;
  steps: Step[];
}

/** Whether the reader may be shown the orders of a book. */
export type Sees = (book: Book) => boolean;

export function step(text: string, working?: Formula): Step {
  return working ? { text, formula: working.text, value: tidy(working.value) } : { text };
}

/** From the contract's period number to an index. */
export function periodIndex({ market }: Outcome, mtu: Mtu, period: number, owner: string): number {
  const count = stamps(market, mtu).length;
  if (Number.isInteger(period) && period >= 1 && period <= count) return period - 1;
  const detail = `there is no period ${period}; ${owner} has the periods 1 to ${count}, of ${mtu} minutes`;
  throw new InputError([{ pointer: '/period', detail }]);
}
