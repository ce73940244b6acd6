// A bidding zone: as clients write it, and in canonical form.
import type { Static } from 'typebox';
import { closed, Flow, Id, list, MtuMinutes, Price, Quantity, ramps, range, series, Tick } from './fields.js';
import { plain, sortedById, toEnvelope } from './normalise/canonical.js';
import type { Envelope, Mtu } from './terms.js';
import Type from './type.js';

const DailyRampInput = closed({ threshold: Quantity, allowance: Quantity });

export const ZoneInput = closed({
  id: Id,
  mtuMinutes: MtuMinutes,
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
  decoupledPrice: Type.Optional(Type.Enum(['own', 'neighbours'])),
  netPosition: Type.Optional(
    closed({
      ...range,
      ...ramps,
      previous: Type.Optional(Flow),
      minStable: Type.Optional(series(Quantity)),
      dailyRampUp: Type.Optional(DailyRampInput),
      dailyRampDown: Type.Optional(DailyRampInput),
    }),
  ),
  schedulingAreas: list(closed({ id: Id, tso: Type.Optional(Id) })),
});
export type ZoneInput = Static<typeof ZoneInput>;

/** Σ max(0, sign × change − thresholdMw) ≤ allowanceMw over the day. */
export interface DailyRamp {
  sign: 1 | -1;
  thresholdMw: number;
  allowanceMw: number;
}

export interface PositionLimits extends Envelope {
  /** Never empty. */
  dailyRamps?: DailyRamp[];
}

export interface Zone {
  id: string;
  mtu: Mtu;
  minPrice: number;
  maxPrice: number;
  eic: string | undefined;
  country: string | undefined;
  virtual: boolean;
  priceTick: number;
  volumeTick: number;
  rounding: 'half-up' | 'half-even' | 'down';
  curtailment: 'share' | 'local';
  decoupled: boolean;
  /** If there are any, the zones whose mean price it takes while it is decoupled and has no orders. */
  priceLenders?: number[];
  /** Absent when the zone sets no limits or is decoupled. */
  netPosition: PositionLimits | undefined;
  schedulingAreas: { id: string; tso: string | undefined }[];
}

export function toZone(zone: ZoneInput, decoupled: boolean, dayMinutes: number): Zone {
  const { netPosition = {} } = zone;
  const limited = !decoupled && Object.values(netPosition).some((limit) => limit !== undefined);
  return {
    id: zone.id,
    mtu: zone.mtuMinutes,
    minPrice: plain(zone.minPrice),
    maxPrice: plain(zone.maxPrice),
    eic: zone.eic,
    country: zone.country,
    virtual: zone.virtual ?? false,
    priceTick: zone.priceTick ?? 0.01,
    volumeTick: zone.volumeTick ?? 0.1,
    rounding: zone.rounding ?? 'half-up',
    curtailment: zone.curtailment ?? 'share',
    decoupled,
    netPosition: limited ? toPositionLimits(netPosition, dayMinutes / zone.mtuMinutes) : undefined,
    schedulingAreas: sortedById(zone.schedulingAreas).map(({ id, tso }) => ({ id, tso })),
  };
}

function toPositionLimits(input: NonNullable<ZoneInput['netPosition']>, count: number): PositionLimits {
  const dailyRamps = ([1, -1] as const).flatMap((sign): DailyRamp[] => {
    const ramp = sign > 0 ? input.dailyRampUp : input.dailyRampDown;
    return ramp ? [{ sign, thresholdMw: plain(ramp.threshold), allowanceMw: plain(ramp.allowance) }] : [];
  });
  return { ...toEnvelope(input, count), ...(dailyRamps.length > 0 ? { dailyRamps } : {}) };
}
