// The session as clients write it. `market.ts` is the same data with defaults filled in.
import type { Static, TObject, TProperties, TSchema } from 'typebox';
import { MAX_MONEY_EUR, MAX_PRICE, MAX_PTDF, MAX_QUANTITY_MW, MIN_TICK } from './limits.js';
import Type from './type.js';

/** An object in which an unknown field is an error. */
export function closed<P extends TProperties>(properties: P, description?: string): TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...(description ? { description } : {}) });
}

const Id = Type.String({ minLength: 1, maxLength: 128 });
const Ids = Type.Array(Id);
const Period = Type.Integer({ minimum: 1 });
const Amount = Type.Number({ minimum: 0 });
const within = (size: number): Type.TNumber => Type.Number({ minimum: -size, maximum: size });
const upTo = (maximum: number): Type.TNumber => Type.Number({ minimum: 0, maximum });
const Price = within(MAX_PRICE);
const Flow = within(MAX_QUANTITY_MW);
const Quantity = upTo(MAX_QUANTITY_MW);
const Tick = Type.Number({ minimum: MIN_TICK, maximum: MAX_PRICE });
// A limit may be as loose as anyone likes, but it cannot force an absurd flow.
const Ceiling = Type.Number({ minimum: -MAX_QUANTITY_MW });
const Floor = Type.Number({ maximum: MAX_QUANTITY_MW });
const Mtu = Type.Enum([15, 30, 60]);
const Side = Type.Enum(['buy', 'sell']);
const Pairs = Type.Array(Type.Array(within(MAX_QUANTITY_MW), { minItems: 2, maxItems: 2 }));
const Borders = Type.Array(Type.Array(Id, { minItems: 2, maxItems: 2 }));
const series = <T extends TSchema>(entry: T): Type.TUnion<[T, Type.TArray<T>]> =>
  Type.Union([entry, Type.Array(entry)]);
const Capacity = Type.Union([Ceiling, Type.Null(), Type.Array(Type.Union([Ceiling, Type.Null()]))]);
const list = <T extends TSchema>(item: T): Type.TOptional<Type.TArray<T>> => Type.Optional(Type.Array(item));

const ramps = { rampUp: Type.Optional(series(Amount)), rampDown: Type.Optional(series(Amount)) };
const range = { min: Type.Optional(series(Floor)), max: Type.Optional(series(Ceiling)) };
const flowRules = { ...ramps, previousFlow: Type.Optional(Flow), minStableFlow: Type.Optional(series(Quantity)) };

export const ZoneInput = closed({
  id: Id,
  mtuMinutes: Mtu,
  minPrice: Price,
  maxPrice: Price,
  eic: Type.Optional(Id),
  country: Type.Optional(Id),
  virtual: Type.Optional(Type.Boolean()),
  priceTick: Type.Optional(Tick),
  volumeTick: Type.Optional(Tick),
  rounding: Type.Optional(Type.Enum(['half-up', 'half-even', 'down'])),
  curtailment: Type.Optional(Type.Enum(['share', 'local'])),
  decouplable: Type.Optional(Type.Boolean()),
  netPosition: Type.Optional(
    closed({ ...range, ...ramps, previous: Type.Optional(Flow), minStable: Type.Optional(series(Quantity)) }),
  ),
  schedulingAreas: list(closed({ id: Id, tso: Type.Optional(Id) })),
});

export const LineInput = closed({
  id: Id,
  from: Id,
  to: Id,
  forward: Type.Optional(Capacity),
  backward: Type.Optional(Capacity),
  defaultForward: Type.Optional(series(Ceiling)),
  defaultBackward: Type.Optional(series(Ceiling)),
  kind: Type.Optional(Type.Enum(['ac', 'dc'])),
  tsos: Type.Optional(Ids),
  loss: Type.Optional(Type.Number({ minimum: 0, exclusiveMaximum: 1 })),
  tariff: Type.Optional(series(upTo(MAX_PRICE))),
  nomination: Type.Optional(series(Flow)),
  ...flowRules,
  linearCost: Type.Optional(upTo(MAX_PRICE)),
  quadraticCost: Type.Optional(upTo(MAX_PRICE)),
});

export const LineSetInput = closed({
  id: Id,
  lines: Type.Record(Type.String(), Type.Enum([1, -1])),
  ...range,
  ...flowRules,
});

export const RegionInput = closed({
  id: Id,
  zones: Type.Array(Id, { minItems: 1 }),
  borders: Type.Optional(Borders),
  constraints: list(
    closed({ id: Id, period: Period, ram: Ceiling, ptdf: Type.Record(Type.String(), within(MAX_PTDF)) }),
  ),
  mode: Type.Optional(Type.Enum(['plain', 'intuitive', 'bilaterally-intuitive'])),
  intuitiveBorders: Type.Optional(Borders),
  zeroBalanced: Type.Optional(Type.Boolean()),
  preExisting: Type.Optional(Type.Record(Type.String(), series(Flow))),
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
  price: Price,
  firstPeriod: Period,
  quantities: Type.Array(Quantity, { minItems: 1 }),
  minRatio: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
  parents: Type.Optional(Ids),
  loop: Type.Optional(Id),
  exclusiveGroup: Type.Optional(Id),
});

export const FlexibleOrderInput = closed({
  ...timedOrder,
  price: Price,
  quantity: Type.Number({ exclusiveMinimum: 0, maximum: MAX_QUANTITY_MW }),
  periods: Type.Optional(Type.Array(Period, { minItems: 1 })),
});

export const ComplexOrderInput = closed({
  ...order,
  periods: Type.Array(closed({ period: Period, steps: Pairs, minQuantity: Type.Optional(Amount) }), { minItems: 1 }),
  fixedTerm: Type.Optional(upTo(MAX_MONEY_EUR)),
  variableTerm: Type.Optional(Price),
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
