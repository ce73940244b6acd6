// The session as clients write it. `market.ts` is the same data with defaults filled in.
import Type, { type Static, type TObject, type TProperties, type TSchema } from 'typebox';

/** An object in which an unknown field is an error. */
export function closed<P extends TProperties>(properties: P, description?: string): TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...(description ? { description } : {}) });
}

const Id = Type.String({ minLength: 1, maxLength: 128 });
const Ids = Type.Array(Id);
const Period = Type.Integer({ minimum: 1 });
const Amount = Type.Number({ minimum: 0 });
const Mtu = Type.Enum([15, 30, 60]);
const Side = Type.Enum(['buy', 'sell']);
const Pairs = Type.Array(Type.Array(Type.Number(), { minItems: 2, maxItems: 2 }));
const Borders = Type.Array(Type.Array(Id, { minItems: 2, maxItems: 2 }));
const Series = Type.Union([Type.Number(), Type.Array(Type.Number())]);
const AmountSeries = Type.Union([Amount, Type.Array(Amount)]);
const Capacity = Type.Union([Type.Number(), Type.Null(), Type.Array(Type.Union([Type.Number(), Type.Null()]))]);
const list = <T extends TSchema>(item: T): Type.TOptional<Type.TArray<T>> => Type.Optional(Type.Array(item));

const ramps = { rampUp: Type.Optional(AmountSeries), rampDown: Type.Optional(AmountSeries) };
const range = { min: Type.Optional(Series), max: Type.Optional(Series) };
const flowRules = { ...ramps, previousFlow: Type.Optional(Type.Number()), minStableFlow: Type.Optional(AmountSeries) };

export const ZoneInput = closed({
  id: Id,
  mtuMinutes: Mtu,
  minPrice: Type.Number(),
  maxPrice: Type.Number(),
  eic: Type.Optional(Id),
  country: Type.Optional(Id),
  virtual: Type.Optional(Type.Boolean()),
  priceTick: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  volumeTick: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  rounding: Type.Optional(Type.Enum(['half-up', 'half-even', 'down'])),
  curtailment: Type.Optional(Type.Enum(['share', 'local'])),
  decouplable: Type.Optional(Type.Boolean()),
  netPosition: Type.Optional(
    closed({ ...range, ...ramps, previous: Type.Optional(Type.Number()), minStable: Type.Optional(AmountSeries) }),
  ),
  schedulingAreas: list(closed({ id: Id, tso: Type.Optional(Id) })),
});

export const LineInput = closed({
  id: Id,
  from: Id,
  to: Id,
  forward: Type.Optional(Capacity),
  backward: Type.Optional(Capacity),
  defaultForward: Type.Optional(Series),
  defaultBackward: Type.Optional(Series),
  kind: Type.Optional(Type.Enum(['ac', 'dc'])),
  tsos: Type.Optional(Ids),
  loss: Type.Optional(Type.Number({ minimum: 0, exclusiveMaximum: 1 })),
  tariff: Type.Optional(AmountSeries),
  nomination: Type.Optional(Series),
  ...flowRules,
  linearCost: Type.Optional(Amount),
  quadraticCost: Type.Optional(Amount),
});

export const LineSetInput = closed({
  id: Id,
  lines: Type.Record(Type.String(), Type.Enum([1, -1])),
  ...range,
  ...flowRules,
});

export const RegionInput = closed({
  id: Id,
  zones: Ids,
  borders: Type.Optional(Borders),
  constraints: list(
    closed({ id: Id, period: Period, ram: Type.Number(), ptdf: Type.Record(Type.String(), Type.Number()) }),
  ),
  mode: Type.Optional(Type.Enum(['plain', 'intuitive', 'bilaterally-intuitive'])),
  intuitiveBorders: Type.Optional(Borders),
  zeroBalanced: Type.Optional(Type.Boolean()),
  preExisting: Type.Optional(Type.Record(Type.String(), Series)),
});

const order = { id: Id, side: Side, participant: Type.Optional(Id) };
const timedOrder = { ...order, mtuMinutes: Type.Optional(Mtu) };

export const CurveInput = closed({
  ...timedOrder,
  period: Period,
  meritOrder: Type.Optional(Type.Number()),
  steps: Type.Optional(Pairs),
  points: Type.Optional(Pairs),
});

export const BlockInput = closed({
  ...timedOrder,
  price: Type.Number(),
  firstPeriod: Period,
  quantities: Type.Array(Amount, { minItems: 1 }),
  minRatio: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
  parents: Type.Optional(Ids),
  loop: Type.Optional(Id),
  exclusiveGroup: Type.Optional(Id),
});

export const FlexibleOrderInput = closed({
  ...timedOrder,
  price: Type.Number(),
  quantity: Type.Number({ exclusiveMinimum: 0 }),
  periods: Type.Optional(Type.Array(Period, { minItems: 1 })),
});

export const ComplexOrderInput = closed({
  ...order,
  periods: Type.Array(closed({ period: Period, steps: Pairs, minQuantity: Type.Optional(Amount) }), { minItems: 1 }),
  fixedTerm: Type.Optional(Amount),
  variableTerm: Type.Optional(Type.Number()),
  gradientUp: Type.Optional(Amount),
  gradientDown: Type.Optional(Amount),
  scheduledStopPeriods: Type.Optional(Type.Integer({ minimum: 0 })),
});

export const OrderBookInput = closed({
  nemo: Id,
  zone: Id,
  schedulingArea: Type.Optional(Id),
  curves: list(CurveInput),
  blocks: list(BlockInput),
  flexibleOrders: list(FlexibleOrderInput),
  complexOrders: list(ComplexOrderInput),
});

export const OptionsInput = closed({
  timeLimitSeconds: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  extensionSeconds: Type.Optional(Amount),
  gapEur: Type.Optional(Amount),
});

export const DecoupledInput = closed({ zones: Type.Optional(Ids), lines: Type.Optional(Ids) });

const ZoneGroupInput = closed({ id: Id, zones: Type.Array(Id, { minItems: 1 }) });

export const Session = closed({
  deliveryDay: Type.String({ description: 'YYYY-MM-DD' }),
  timeZone: Type.Optional(Type.String()),
  currency: Type.Optional(Type.Enum(['EUR'])),
  zones: Type.Array(ZoneInput, { minItems: 1 }),
  lines: list(LineInput),
  lineSets: list(LineSetInput),
  flowBased: list(RegionInput),
  orderBooks: list(OrderBookInput),
  balancingAreas: list(ZoneGroupInput),
  referenceRegions: list(ZoneGroupInput),
  areaBorders: list(closed({ from: Id, to: Id, thermalCapacity: Type.Number({ exclusiveMinimum: 0 }) })),
  decoupled: Type.Optional(DecoupledInput),
  options: Type.Optional(OptionsInput),
});

export type Session = Static<typeof Session>;
export type ZoneInput = Static<typeof ZoneInput>;
export type LineInput = Static<typeof LineInput>;
export type LineSetInput = Static<typeof LineSetInput>;
export type RegionInput = Static<typeof RegionInput>;
export type CurveInput = Static<typeof CurveInput>;
export type BlockInput = Static<typeof BlockInput>;
export type FlexibleOrderInput = Static<typeof FlexibleOrderInput>;
export type ComplexOrderInput = Static<typeof ComplexOrderInput>;
export type OrderBookInput = Static<typeof OrderBookInput>;
export type OptionsInput = Static<typeof OptionsInput>;
