// What the portal draws of a result. Every role may read it, so it holds no order, hub or participant.
import type { Static } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { Warning } from '../../market/warnings.js';
import { BorderOverview, Overview, ZoneOverview } from '../kpis/overview-schema.js';
import { Name, OptionalName, orNull, Price } from '../tables/table.js';

const Series = Type.Array(Type.Number());

const PortalZone = closed({
  ...ZoneOverview.properties,
  eic: OptionalName,
  country: OptionalName,
  host: Type.Union([Name, Type.Null()], { description: 'The one real zone that a virtual zone belongs to' }),
  matchedBuy: Series,
  base: Price,
  peak: Price,
});

const PortalBorder = closed({
  ...BorderOverview.properties,
  capacity: orNull(closed({ forward: Series, backward: Series }, 'MW. A flow-based border has none of its own')),
});

const PriceIndex = closed({
  id: Name,
  kind: Type.Enum(['reference', 'national']),
  mtuMinutes: ZoneOverview.properties.mtuMinutes,
  price: Series,
});

const Download = closed({ report: Name, summary: Type.String(), formats: Type.Array(Type.String()) });

const Offer = closed(
  {
    downloads: Type.Array(Download),
    priceExplanations: Type.Boolean(),
    curves: Type.Boolean(),
    indicators: Type.Boolean(),
  },
  'What else this reader may have',
);

const { deliveryDay, timeZone, dayStart, dayMinutes, constraints } = Overview.properties;

export const Portal = closed({
  ...{ deliveryDay, timeZone, dayStart, dayMinutes },
  zones: Type.Array(PortalZone),
  borders: Type.Array(PortalBorder, { description: "Each `id` is the border's name in `explanations/flow`" }),
  constraints,
  priceIndices: Type.Array(PriceIndex),
  warnings: Type.Array(Warning),
  offer: Offer,
});

export type Portal = Static<typeof Portal>;
export type PortalZone = Static<typeof PortalZone>;
export type PortalBorder = Static<typeof PortalBorder>;
export type Download = Static<typeof Download>;
export type Offer = Static<typeof Offer>;
