// Price limits, and rounding to the zone's ticks.
import type { Zone } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { RESOLUTION } from '../tolerances.js';
import { shown } from '../violation.js';

export function checkZoneFigures(inspection: Inspection): void {
  const { market, result } = inspection;
  const checkRounding = (
    where: string,
    field: string,
    rounded: number[],
    exact: number[],
    zone: Zone,
    tick: number,
  ): void => {
    const expected = exact.map((value) => Math.sign(value) * ticksIn(Math.abs(value), tick, zone.rounding) * tick);
    inspection.compare('rounding', where, field, rounded, expected, RESOLUTION / 2);
  };
  market.zones.forEach((zone, z) => {
    const where = inspection.zoneName(z);
    const { price, priceRounded, netPosition, netPositionRounded } = result.zones[z];
    price.forEach((value, t) => {
      if (value >= zone.minPrice - RESOLUTION && value <= zone.maxPrice + RESOLUTION) return;
      inspection.flag(
        'price-limit',
        inPeriod(where, t),
        `${shown(value)} EUR/MWh is outside ${zone.minPrice} to ${zone.maxPrice}`,
      );
    });
    checkRounding(where, 'priceRounded', priceRounded, price, zone, zone.priceTick);
    checkRounding(where, 'netPositionRounded', netPositionRounded, netPosition, zone, zone.volumeTick);
  });
  market.books.forEach((book, b) => {
    const zone = market.zones[book.zone];
    const { netPosition, netPositionRounded } = result.hubs[b];
    checkRounding(
      `hub ${inspection.bookName(book)}`,
      'netPositionRounded',
      netPositionRounded,
      netPosition,
      zone,
      zone.volumeTick,
    );
  });
}

function ticksIn(magnitude: number, tick: number, mode: Zone['rounding']): number {
  const quotient = magnitude / tick;
  // A decimal that lies exactly on a tick, or half way, is off it in binary by a few units in the last place.
  const halves = Math.round(2 * quotient) / 2;
  const ticks = Math.abs(quotient - halves) <= 4 * Number.EPSILON * quotient ? halves : quotient;
  const whole = Math.floor(ticks);
  const rest = ticks - whole;
  if (mode === 'down' || rest < 0.5) return whole;
  return rest === 0.5 && mode === 'half-even' ? whole + (whole % 2) : whole + 1;
}
