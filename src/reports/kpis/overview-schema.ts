// What is stored of a finished session for a quick look: prices, positions and congestion, and no orders.
import type { Static, TArray, TNumber } from 'typebox';
import { Audit } from '../../market/audit.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';

export const OVERVIEW_FORMAT_VERSION = 1;

const Id = Type.String();
const Mtu = Type.Enum([15, 30, 60]);
const series = (description: string): TArray<TNumber> => Type.Array(Type.Number(), { description });

export const ZoneOverview = closed({
  id: Id,
  mtuMinutes: Mtu,
  virtual: Type.Boolean(),
  decoupled: Type.Boolean(),
  region: Type.Union([Id, Type.Null()], { description: 'Its flow-based region' }),
  price: series('Rounded, in EUR/MWh'),
  netPosition: series('Rounded, in MW; exports are positive'),
  curtailedPeriods: Type.Array(Type.Integer()),
});

export const BorderOverview = closed({
  id: Id,
  from: Id,
  to: Id,
  mtuMinutes: Mtu,
  kind: Type.Enum(['ac', 'dc', 'flow-based']),
  decoupled: Type.Boolean(),
  flow: series('MW sent, positive from → to'),
  congestionPrice: series(
    'The price spread that losses and tariff do not explain, in EUR/MWh; positive when `to` is dear',
  ),
  congestionIncomeEur: Type.Number(),
});

const ConstraintOverview = closed(
  {
    region: Id,
    id: Id,
    mtuMinutes: Mtu,
    periods: Type.Array(closed({ period: Type.Integer(), flow: Type.Number(), shadowPrice: Type.Number() })),
  },
  'A flow-based constraint, in the periods where it has a shadow price',
);

export const Overview = closed({
  formatVersion: Type.Literal(OVERVIEW_FORMAT_VERSION),
  deliveryDay: Type.String(),
  timeZone: Type.String(),
  dayStart: Type.String({ description: 'Local midnight, as an RFC 3339 time in UTC' }),
  dayMinutes: Type.Integer(),
  zones: Type.Array(ZoneOverview),
  borders: Type.Array(BorderOverview, { description: 'Every line, then the flow-based borders between real zones' }),
  constraints: Type.Array(ConstraintOverview),
  progress: Audit.properties.timing.properties.progress,
});

export type Overview = Static<typeof Overview>;
export type ZoneOverview = Static<typeof ZoneOverview>;
export type BorderOverview = Static<typeof BorderOverview>;
export type ConstraintOverview = Static<typeof ConstraintOverview>;
