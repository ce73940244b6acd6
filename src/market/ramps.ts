// The first step of ramp slack: a ramp that nominations alone would break is widened to their change.
import type { Envelope, Options } from './market.js';

/** The envelope with its ramps as they are in force, before any widening that the volumes need. */
export function withNominatedRamps<E extends Envelope>(envelope: E, { rampSlack }: Options): E {
  if (!rampSlack) return envelope;
  const { nominationMw, previousMw = nominationMw[0] } = envelope;
  // Yesterday's nomination is some part of its level. The part that needs the least widening is assumed.
  const beforeMw = Math.min(Math.max(nominationMw[0], Math.min(0, previousMw)), Math.max(0, previousMw));
  const changeMw = nominationMw.map((mw, t) => mw - (t > 0 ? nominationMw[t - 1] : beforeMw));
  return {
    ...envelope,
    rampUpMw: envelope.rampUpMw.map((mw, t) => Math.max(mw, changeMw[t])),
    rampDownMw: envelope.rampDownMw.map((mw, t) => Math.max(mw, -changeMw[t])),
  };
}
