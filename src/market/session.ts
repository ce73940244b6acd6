// The session as clients write it. `market.ts` is the same data with defaults filled in.
import type { Static } from 'typebox';
import { Amount, closed, Id, Ids, list } from './fields.js';
import { networkFields } from './network/rules.js';
import { listsIn } from './products/products.js';
import Type from './type.js';
import { ZoneInput } from './zone.js';

export { LineSetInput } from './network/line-sets.js';
export { LineInput } from './network/lines.js';
export { RegionInput } from './network/regions.js';
export type { BlockInput } from './products/blocks.js';
export type { ComplexOrderInput } from './products/complex.js';
export type { CurveInput } from './products/curves.js';
export type { FlexibleOrderInput } from './products/flexible.js';
export { closed, ZoneInput };

export const OrderBookInput = closed({
  nemo: Id,
  zone: Id,
  schedulingArea: Type.Optional(Id),
  ...listsIn('input'),
});

export const OptionsInput = closed({
  timeLimitSeconds: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  extensionSeconds: Type.Optional(Amount),
  gapEur: Type.Optional(Amount),
  rampSlack: Type.Optional(Type.Boolean()),
});

export const DecoupledInput = closed({
  zones: Type.Optional(Ids),
  lines: Type.Optional(Ids),
  books: list(closed({ nemo: Id, zone: Id })),
});

export const Session = closed({
  deliveryDay: Type.String({ description: 'YYYY-MM-DD' }),
  timeZone: Type.Optional(Type.String()),
  currency: Type.Optional(Type.Enum(['EUR'])),
  zones: Type.Array(ZoneInput, { minItems: 1 }),
  ...networkFields,
  orderBooks: list(OrderBookInput),
  decoupled: Type.Optional(DecoupledInput),
  options: Type.Optional(OptionsInput),
});

export type Session = Static<typeof Session>;
export type OrderBookInput = Static<typeof OrderBookInput>;
export type OptionsInput = Static<typeof OptionsInput>;
