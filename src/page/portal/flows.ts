// A border's flow in one period, or on average over the day.
import type { PortalBorder } from '#dist/reports/portal/schema.js';
import { valueAt } from '../day.js';
import { fixed } from '../format.js';

export interface Flow {
  /** Positive from → to. */
  mw: number;
  isIdle: boolean;
  /** In the flow's direction; null on a flow-based border. */
  capacityMw: number | null;
  isFull: boolean;
  /** Over the day: in at least half of it. */
  isCongested: boolean;
}

const TOLERANCE_MW = 0.001;

export function flowAt({ flow, capacity, congestionPrice, mtuMinutes }: PortalBorder, minute: number | null): Flow {
  const at = (series: number[]): number => valueAt(series, mtuMinutes, minute);
  const mw = at(flow);
  const capacityMw = capacity && at(mw < 0 ? capacity.backward : capacity.forward);
  return {
    mw,
    isIdle: Math.abs(mw) < TOLERANCE_MW,
    capacityMw,
    isFull: capacityMw !== null && Math.abs(mw) > Math.max(TOLERANCE_MW, capacityMw - TOLERANCE_MW),
    isCongested: at(congestionPrice.map((price) => Number(price !== 0))) >= 0.5,
  };
}

export function direction({ from, to }: PortalBorder, { mw, isIdle }: Flow): string {
  if (isIdle) return `${from} – ${to}`;
  return mw < 0 ? `${to} → ${from}` : `${from} → ${to}`;
}

export function flowWords(border: PortalBorder, flow: Flow): string {
  const limit = flow.capacityMw === null || flow.isIdle ? '' : ` of ${fixed(flow.capacityMw)}`;
  return `${direction(border, flow)}: ${fixed(Math.abs(flow.mw))}${limit} MW${flow.isCongested ? ', congested' : ''}`;
}
