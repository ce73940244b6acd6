// The delivery day as an axis: minutes since local midnight, which differ from the wall clock after a clock change.
import type { Portal } from '#dist/reports/portal/schema.js';

export class Day {
  readonly minutes: number;
  /** The finest MTU of any zone. */
  readonly stepMinutes: number;
  readonly #startMs: number;
  readonly #clock: Intl.DateTimeFormat;

  constructor({ dayStart, dayMinutes, timeZone, zones }: Portal) {
    this.minutes = dayMinutes;
    this.stepMinutes = Math.min(60, ...new Set(zones.map(({ mtuMinutes }) => mtuMinutes)));
    this.#startMs = Date.parse(dayStart);
    this.#clock = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'long' });
  }

  /** HH:MM on the market's wall clock. */
  clock(minute: number): string {
    return this.#time(minute).slice(0, 5);
  }

  /** The period that holds the minute, as 18:00–18:15. */
  span(minute: number, mtuMinutes = this.stepMinutes): string {
    const start = this.clock(minute - (minute % mtuMinutes));
    // Counted on from the start, since the wall clock may jump just as the period ends.
    const end = new Date(Date.parse(`2000-01-01T${start}Z`) + mtuMinutes * 60_000).toISOString().slice(11, 16);
    return `${start}–${end}`;
  }

  /** CET or CEST, which tells apart the hour that comes twice on the longest day. */
  zoneName(minute: number): string {
    return this.#time(minute).slice(9);
  }

  describe(minute: number | null, mtuMinutes = this.stepMinutes): string {
    if (minute === null) return 'Mean of the day';
    return `${this.span(minute, mtuMinutes)} ${this.zoneName(minute)} · period ${Math.floor(minute / mtuMinutes) + 1}`;
  }

  /** The start of each period at the finest MTU. */
  starts(): number[] {
    return Array.from({ length: this.minutes / this.stepMinutes }, (_, t) => t * this.stepMinutes);
  }

  /** The start of the period that holds the minute, or of the nearest. */
  snap(minute: number): number {
    const start = Math.floor(minute / this.stepMinutes) * this.stepMinutes;
    return Math.min(Math.max(0, start), this.minutes - this.stepMinutes);
  }

  /** Where the wall clock shows a multiple of so many hours. */
  ticks(everyHours: number): number[] {
    return this.starts().filter(
      (minute) => minute % 60 === 0 && Number.parseInt(this.clock(minute), 10) % everyHours === 0,
    );
  }

  #time(minute: number): string {
    return this.#clock.format(this.#startMs + minute * 60_000);
  }
}

/** A series' value in the period that holds the minute, or its mean over the day for null. */
export function valueAt(series: number[], mtuMinutes: number, minute: number | null): number {
  if (minute === null) return series.reduce((total, value) => total + value, 0) / series.length;
  return series[Math.floor(minute / mtuMinutes)];
}
