// The lines of the session that is being put together. Several files may each give a part of one.
import { isDeepStrictEqual } from 'node:util';
import { coarsest, type Day, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { LineInput, Session, ZoneInput } from '../../market/session.js';
import { overlapping } from '../../reports/numbers.js';
import { Problems, refusal } from '../refusal.js';
import { gapsIn, periodList } from '../words.js';
import { Ids } from './ids.js';
import { compact, entryOf } from './records.js';

export type Direction = 'forward' | 'backward';

const NOUNS = { forward: 'capacity', backward: 'capacity', tariff: 'tariff', loss: 'loss', lossBackward: 'loss' };
const DEFAULTS = { forward: 'defaultForward', backward: 'defaultBackward' } as const;

type Field = keyof typeof NOUNS;

/** A line, and what the files have said of it so far. */
export class Link {
  private readonly given: Map<Field, ({ value: number; place: string } | undefined)[]> = new Map();

  constructor(
    readonly line: LineInput,
    readonly mtu: Mtu,
    readonly periods: number,
    readonly place: string,
  ) {}

  give(field: Field, period: number, value: number, place: string): void {
    const series = entryOf(this.given, field, () => Array(this.periods).fill(undefined));
    const earlier = series[period - 1] ?? { value, place };
    series[period - 1] = earlier;
    if (earlier.value === value) return;
    const found = `line ${quote(this.line.id)} is given a ${NOUNS[field]} of ${value} in period ${period}`;
    throw refusal(place, `${found}, but of ${earlier.value} by ${earlier.place}; it can have only one`);
  }

  giveLoss(direction: Direction, period: number, loss: number, place: string): void {
    this.give(direction === 'forward' ? 'loss' : 'lossBackward', period, loss, place);
  }

  /** A line carries one flow through its period, so the least capacity within the period holds. */
  giveQuarters(direction: Direction, quartersMw: Map<number, number>, place: string): void {
    for (let period = 1; period <= this.periods; period++) {
      const quarters = overlapping(this.mtu, period - 1, 15);
      const givenMw = quarters.flatMap((quarter) => quartersMw.get(quarter) ?? []);
      if (givenMw.length === quarters.length) this.give(direction, period, Math.min(...givenMw), place);
      else if (givenMw.length > 0) {
        throw refusal(place, `it covers only part of period ${period} of line ${quote(this.line.id)}`);
      }
    }
  }

  finish(note: (text: string) => void): void {
    this.finishCapacity('forward', note);
    this.finishCapacity('backward', note);
    const { line, given } = this;
    if (given.has('tariff')) line.tariff = this.wholeDay('tariff', line.tariff);
    if (!given.has('loss') && !given.has('lossBackward')) return;

    // A direction for which no file gives a loss has the other's.
    const forward = given.has('loss') ? this.wholeDay('loss', line.loss) : line.loss;
    const backward = given.has('lossBackward')
      ? this.wholeDay('lossBackward', line.lossBackward ?? line.loss)
      : line.lossBackward;
    line.loss = forward ?? backward;
    if (backward === undefined || isDeepStrictEqual(line.loss, backward)) delete line.lossBackward;
    else line.lossBackward = backward;
  }

  /** An empty cell among filled ones could mean either 0 or "as above". */
  private wholeDay(field: Field, own: LineInput['loss']): number | number[] {
    const series = this.over(field, own);
    const gaps = gapsIn(series);
    if (gaps.length === 0) return compact(series as number[]);
    const found = `line ${quote(this.line.id)} has a ${NOUNS[field]} here, but none in ${periodList(gaps)}`;
    throw refusal(this.placeOf(field) ?? this.place, `${found}; give one for the whole day, if need be 0`);
  }

  private placeOf(field: Field): string | undefined {
    return this.given.get(field)?.find(Boolean)?.place;
  }

  private finishCapacity(direction: Direction, note: (text: string) => void): void {
    const { line } = this;
    const [from, to] = (direction === 'forward' ? [line.from, line.to] : [line.to, line.from]).map(quote);
    const subject = `line ${quote(line.id)} from ${from} to ${to}`;
    const [own, fallback] = [line[direction], line[DEFAULTS[direction]]];
    const place = this.placeOf(direction);
    if (place === undefined) {
      if (own !== undefined || fallback !== undefined) return;
      line[direction] = 0;
      note(`no file gives a capacity to ${subject}, so it is 0`);
      return;
    }
    if (own !== undefined && own !== null) note(`the capacity of ${subject} replaces the session's`);
    const series = this.over(direction, own);
    const gaps = gapsIn(series);
    if (gaps.length > 0 && fallback === undefined) {
      throw refusal(
        place,
        `${subject} has no capacity in ${periodList(gaps)}; give one for the whole day, if need be 0`,
      );
    }
    line[direction] = gaps.length > 0 ? series.map((mw) => mw ?? null) : compact(series as number[]);
  }

  /** What the files give, over what a session had. */
  private over(field: Field, own: LineInput['forward']): (number | undefined)[] {
    const given = this.given.get(field) ?? [];
    return given.map((entry, index) => entry?.value ?? (Array.isArray(own) ? own[index] : own) ?? undefined);
  }
}

export class Lines {
  private readonly ids: Ids = new Ids();
  private readonly byEnds: Map<string, LineInput[]> = new Map();
  private readonly links: Map<LineInput, Link> = new Map();

  /** The names by which documents have called lines. */
  private readonly cables: Map<LineInput, string> = new Map();

  constructor(
    private readonly session: Session,
    private readonly day: Day,
  ) {
    for (const line of session.lines ?? []) this.index(line);
  }

  joining(a: string, b: string): LineInput[] {
    return this.byEnds.get(endsKey(a, b)) ?? [];
  }

  /** The line of that id, or else the only one between the two zones. It is added if there is none. */
  between(from: ZoneInput, to: ZoneInput, place: string, id?: string): { link: Link; direction: Direction } {
    const joining = this.joining(from.id, to.id);
    const found = id === undefined ? joining : joining.filter((line) => line.id === id);
    const ends = `${quote(from.id)} and ${quote(to.id)}`;
    if (found.length > 1) {
      throw refusal(place, `several lines join ${ends}; name one of ${quoteSome(found.map((line) => line.id))}`);
    }
    if (found.length === 0 && id !== undefined && this.ids.has(id)) {
      throw refusal(place, `line ${quote(id)} joins other zones than ${ends}; give each line its own id`);
    }
    const line = found[0] ?? this.add({ id: id ?? this.ids.free(`${from.id}-${to.id}`), from: from.id, to: to.id });
    const link = entryOf(this.links, line, () => {
      const mtu = line.mtuMinutes ?? coarsest([from.mtuMinutes, to.mtuMinutes]);
      return new Link(line, mtu, periodCount(this.day, mtu), place);
    });
    return { link, direction: line.from === from.id ? 'forward' : 'backward' };
  }

  /** A document's name for a line tells parallel ones apart, but a single line from another file may go by any id. */
  cable(from: ZoneInput, to: ZoneInput, place: string, name: string): ReturnType<Lines['between']> {
    const joining = this.joining(from.id, to.id);
    const known = joining.find((line) => (this.cables.get(line) ?? line.id) === name);
    const isAnother = joining.every((line) => this.cables.has(line));
    const found = this.between(from, to, place, known?.id ?? (isAnother ? name : undefined));
    this.cables.set(found.link.line, name);
    return found;
  }

  finish(note: (text: string) => void): Link[] {
    const problems = new Problems();
    for (const link of this.links.values()) problems.attempt(link.place, () => link.finish(note));
    problems.throwIfAny();
    return [...this.links.values()];
  }

  private add(line: LineInput): LineInput {
    this.session.lines ??= [];
    this.session.lines.push(line);
    this.index(line);
    return line;
  }

  private index(line: LineInput): void {
    this.ids.add(line.id);
    entryOf(this.byEnds, endsKey(line.from, line.to), () => []).push(line);
  }
}

function endsKey(a: string, b: string): string {
  return JSON.stringify([a, b].sort());
}
