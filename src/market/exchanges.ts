// The part of the result that is computed after the auction: scheduling areas and scheduled exchanges.
import type { Static } from 'typebox';
import { closed } from './session.js';
import Type from './type.js';

const Id = Type.String();
const Numbers = Type.Array(Type.Number());
const Mtu = Type.Enum([15, 30, 60]);

export const AreaResult = closed({
  id: Type.String({ description: "A zone without scheduling areas is one area, which bears the zone's id" }),
  zone: Id,
  tso: Type.Optional(Id),
  mtuMinutes: Mtu,
  netPosition: Numbers,
  netPositionRounded: Numbers,
});

export const Party = closed(
  { zone: Id, area: Type.Optional(Id), nemo: Type.Optional(Id) },
  'A zone, an area or a hub. Among hubs, an area without any takes part itself, with no `nemo`',
);

export const Exchange = closed(
  {
    from: Party,
    to: Party,
    line: Type.Optional(Id),
    region: Type.Optional(Id),
    mtuMinutes: Mtu,
    flow: Type.Array(Type.Number(), { description: 'MW at the sending end, positive from → to' }),
    received: Type.Optional(Type.Array(Type.Number(), { description: 'Left out where nothing is lost' })),
  },
  'Over a line, within a flow-based region, or (with neither) within a zone',
);

export const ScheduledExchanges = closed({
  zones: Type.Array(Exchange),
  areas: Type.Array(Exchange),
  hubs: Type.Array(Exchange),
  exposures: Type.Array(closed({ nemo: Id, exposure: Type.Number() }, 'EUR that the other parties owe it for the day')),
});

export const RegionIncome = closed({ id: Id, mtuMinutes: Mtu, congestionIncome: Numbers }, 'EUR for each period');

export type AreaResult = Static<typeof AreaResult>;
export type Party = Static<typeof Party>;
export type Exchange = Static<typeof Exchange>;
export type ScheduledExchanges = Static<typeof ScheduledExchanges>;
export type RegionIncome = Static<typeof RegionIncome>;
