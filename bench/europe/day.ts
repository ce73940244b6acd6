// One made-up day: its settings, its weather, and the prices that traders expect.
import type { Mtu } from '../../dist/market/market.js';
import { AREAS, type MarketArea } from './map.js';
import { Random } from './random.js';

export interface Settings {
  seed: number;
  mtu: Mtu;
  /** Of each curve, in a zone of middling size. */
  segments: number;
  blocks: number;
  complex: number;
  stepsOnly: boolean;
  stressed: boolean;
  longTerm: boolean;
  storage: number;
}

export const DEFAULT_SETTINGS: Settings = {
  seed: 1,
  mtu: 15,
  segments: 100,
  blocks: 5000,
  complex: 80,
  stepsOnly: false,
  stressed: false,
  longTerm: false,
  storage: 0,
};

export interface Area extends MarketArea {
  mtu: Mtu;
  priceLevel: number;
  solarDip: number;
}

export interface Day {
  settings: Settings;
  random: Random;
  areas: Area[];
}

export function drawDay(settings: Settings): Day {
  const random = new Random(settings.seed);
  const areas = AREAS.map((area) => ({
    ...area,
    mtu: area.id === 'IE' && settings.mtu === 15 ? 30 : settings.mtu,
    priceLevel: random.between(0.85, 1.15),
    solarDip: random.between(0.1, 0.6),
  }));
  return { settings, random, areas };
}

function peak(hour: number, centre: number, width: number): number {
  return Math.exp(-((hour - centre) ** 2) / width);
}

/** About 1, with a morning and an evening peak and a trough at night. */
export function demandShape(hour: number): number {
  return 1 + 0.25 * peak(hour, 8, 6) + 0.45 * peak(hour, 19, 6) - 0.2 * peak(hour, 3, 8);
}

export function likelyPrice(area: Area, hour: number): number {
  return area.typicalPrice * area.priceLevel * (demandShape(hour) - area.solarDip * peak(hour, 13, 8));
}

/** The hour at the middle of a period, which counts from 1. */
export function middleHour(period: number, mtu: Mtu): number {
  return ((period - 0.5) * mtu) / 60;
}
