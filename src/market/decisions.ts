// What a search ended with, in the market's own terms, so that any release can price it again. Periods count from 1.
import type { Static } from 'typebox';
import { closed, Period } from './fields.js';
import { listsIn, ORDER_RESTRICTIONS } from './products/products.js';
import Type from './type.js';

const Id = Type.String();

const FlowStates = closed({
  kind: Type.Enum(['line', 'line-set', 'net-position']),
  id: Id,
  states: Type.Array(Type.Enum(['idle', 'forward', 'backward', 'free']), {
    description: 'One for each period; free where there is nothing to decide',
  }),
});

const Restriction = closed(
  {
    kind: Type.Enum([...ORDER_RESTRICTIONS, 'line', 'exchange', 'load-without-relief']),
    of: Type.Array(Id),
    period: Period,
    min: Type.Optional(Type.Number()),
    max: Type.Optional(Type.Number()),
  },
  'A limit in MW that a market rule added',
);

export const Decisions = closed({
  ...listsIn('decision'),
  stableFlows: Type.Array(FlowStates),
  lossyLines: Type.Array(FlowStates),
  intuitiveBorders: Type.Array(
    closed(
      { region: Id, from: Id, to: Id, states: Type.Array(Type.Enum(['idle', 'forward', 'backward'])) },
      'Before the tie rules',
    ),
  ),
  localMatchingYielded: Type.Boolean(),
  restrictions: Type.Array(Restriction),
  rampSlackMw: Type.Optional(
    Type.Number({ minimum: 0, description: 'The least total by which ramps had to be widened' }),
  ),
  welfare: Type.Number(),
  upperBound: Type.Number(),
});

export type Decisions = Static<typeof Decisions>;
/** The decisions without the figures that were published for them. */
export type Choices = Omit<Decisions, 'welfare' | 'upperBound'>;
export type FlowStates = Static<typeof FlowStates>;
export type Restriction = Static<typeof Restriction>;
