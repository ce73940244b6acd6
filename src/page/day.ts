// The delivery day as an axis: minutes since local midnight, which differ from the wall clock after a clock change.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';

export class Day {
  readonly minutes: number;
  /** The finest MTU of any zone. */
  readonly stepMinutes: number;
  readonly #startMs: number;
  readonly #clock: Intl.DateTimeFormat;

  constructor({ dayStart, dayMinutes, timeZone, zones }: Overview) {
    this.minutes = dayMinutes;
    this.stepMinutes = Math.min(60, ...new Set(zones.map(({ mtuMinutes }) => mtuMinutes)));
    this.#startMs = Date.parse(dayStart);
    this.#clock = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'long' });
  }

  /** HH:MM on the market's wall clock. */
  clock(minute: number): string {
    return this.#time(minute).slice(0, 5);
  }

  /** Says which zone time it is, since an hour comes twice on the longest day. */
  describe(minute: number): string {
    const zoneName = this.#time(minute).slice(9);
    const period = minute / this.stepMinutes + 1;
    const start = this.clock(minute);
    // Counted on from the start, since the wall clock may jump just as the period ends.
    const end = new Date(Date.parse(`2000-01-01T${start}Z`) + this.stepMinutes * 60_000).toISOString().slice(11, 16);
    return `${start}–${end} ${zoneName} · period ${period}`;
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
