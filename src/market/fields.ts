// The schemas that the fields of a session are made of.
import type { TObject, TProperties, TSchema } from 'typebox';
import { MAX_PRICE, MAX_QUANTITY_MW, MIN_TICK } from './limits.js';
import Type from './type.js';

/** An object in which an unknown field is an error. */
export function closed<P extends TProperties>(properties: P, description?: string): TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...(description ? { description } : {}) });
}

export const Id = Type.String({ minLength: 1, maxLength: 128 });
export const Ids = Type.Array(Id);
export const Period = Type.Integer({ minimum: 1 });
export const Amount = Type.Number({ minimum: 0 });
export const within = (size: number): Type.TNumber => Type.Number({ minimum: -size, maximum: size });
export const upTo = (maximum: number): Type.TNumber => Type.Number({ minimum: 0, maximum });
export const Price = within(MAX_PRICE);
export const Flow = within(MAX_QUANTITY_MW);
export const Quantity = upTo(MAX_QUANTITY_MW);
export const Tick = Type.Number({ minimum: MIN_TICK, maximum: MAX_PRICE });
// A limit may be as loose as anyone likes, but it cannot force an absurd flow.
export const Ceiling = Type.Number({ minimum: -MAX_QUANTITY_MW });
export const Floor = Type.Number({ maximum: MAX_QUANTITY_MW });
export const MtuMinutes = Type.Enum([15, 30, 60]);
export const Pairs = Type.Array(Type.Array(within(MAX_QUANTITY_MW), { minItems: 2, maxItems: 2 }));
export const series = <T extends TSchema>(entry: T): Type.TUnion<[T, Type.TArray<T>]> =>
  Type.Union([entry, Type.Array(entry)]);
export const list = <T extends TSchema>(item: T): Type.TOptional<Type.TArray<T>> => Type.Optional(Type.Array(item));

export const ramps = { rampUp: Type.Optional(series(Amount)), rampDown: Type.Optional(series(Amount)) };
export const range = { min: Type.Optional(series(Floor)), max: Type.Optional(series(Ceiling)) };
export const flowRules = {
  ...ramps,
  previousFlow: Type.Optional(Flow),
  minStableFlow: Type.Optional(series(Quantity)),
};

export const flowCosts = { linearCost: Type.Optional(upTo(MAX_PRICE)), quadraticCost: Type.Optional(upTo(MAX_PRICE)) };

export const order = { id: Id, side: Type.Enum(['buy', 'sell']), participant: Type.Optional(Id) };

export const timedOrder = { ...order, mtuMinutes: Type.Optional(MtuMinutes) };

/** An order as results and audit trails name it: within its book, and in the session. */
export const named = { id: Type.String() };
export const orderRef = { nemo: Type.String(), zone: Type.String(), ...named };
export const Numbers = Type.Array(Type.Number());
export const OrderStatus = Type.Enum(['accepted', 'rejected', 'paradoxically-rejected']);
