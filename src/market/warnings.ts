// What is valid but probably not meant. Every role reads these, so none names an order or quotes its terms.
import type { Static } from 'typebox';
import { closed } from './session.js';
import Type from './type.js';

/** In the order in which they are listed. */
export const WARNING_CODES = [
  'no-orders',
  'price-limit',
  'curtailment',
  'region-mtu',
  'unconnected',
  'ramp-slack',
] as const;

export const Warning = closed({
  code: Type.Enum(WARNING_CODES),
  id: Type.String({ description: 'Of the zone, region, line or line set concerned' }),
  periods: Type.Array(Type.Integer(), { description: 'From 1, in the MTU of what `id` names' }),
  detail: Type.String(),
});

export type Warning = Static<typeof Warning>;
