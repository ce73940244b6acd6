// The bodies that the service accepts beside the session of the public contract.

import type { Static } from 'typebox';
import {
  closed,
  DecoupledInput,
  LineInput,
  LineSetInput,
  OptionsInput,
  OrderBookInput,
  RegionInput,
  Session,
  ZoneInput,
} from '../../market/session.js';
import Type from '../../market/type.js';
import { TSO_DATA } from '../session/record.js';

const { nemo, zone, ...bookFields } = OrderBookInput.properties;

export const GateSettings = closed({
  closesAt: Type.Optional(
    Type.Union([Type.String(), Type.Null()], {
      description: 'RFC 3339, with its offset. Without it the gate closes only on request.',
    }),
  ),
  tsoData: Type.Optional(
    Type.Enum(TSO_DATA, {
      default: 'last-write',
      description: "Whether a network update replaces whatever stands, or only its own TSO's values",
    }),
  ),
  expectedBooks: Type.Optional(Type.Array(closed({ nemo, zone }))),
  autoDecouple: Type.Optional(
    Type.Union([Type.Boolean(), Type.Enum(['empty-zones'])], {
      description:
        'At closure, decouple each decouplable zone that has no book; with true, also each that lacks an expected one',
    }),
  ),
  publishCurves: Type.Optional(Type.Boolean({ description: 'Let every role read the aggregated curves' })),
});

export const SessionPost = closed({ ...Session.properties, gate: Type.Optional(GateSettings) });

export const BookUpload = closed({ nemo: Type.Optional(nemo), zone: Type.Optional(zone), ...bookFields });

const { from, to, kind, tsos, mtuMinutes, linearCost, quadraticCost, ...lineFields } = LineInput.properties;
const { lines, ...lineSetFields } = LineSetInput.properties;
const { id, constraints, zeroBalanced, preExisting, longTerm } = RegionInput.properties;

export const NetworkUpdate = closed(
  {
    zones: Type.Optional(Type.Array(closed({ id, netPosition: ZoneInput.properties.netPosition }))),
    lines: Type.Optional(Type.Array(closed(lineFields))),
    lineSets: Type.Optional(Type.Array(closed(lineSetFields))),
    flowBased: Type.Optional(Type.Array(closed({ id, constraints, zeroBalanced, preExisting, longTerm }))),
  },
  'Each field given replaces that field of the element with that id; the rest stays',
);

export const Extension = closed({ seconds: Type.Number({ exclusiveMinimum: 0 }) });

export const Rerun = closed({ decoupled: Type.Optional(DecoupledInput), options: Type.Optional(OptionsInput) });

export type GateSettings = Static<typeof GateSettings>;
export type NetworkUpdate = Static<typeof NetworkUpdate>;
export type Rerun = Static<typeof Rerun>;
