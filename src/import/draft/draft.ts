// The session that is being put together, and where its parts came from.
import { type Day, DEFAULT_TIME_ZONE, locateDay } from '../../market/calendar.js';
import type { Problem } from '../../market/errors.js';
import { keysOf } from '../../market/pointer.js';
import type { Session } from '../../market/session.js';
import { validateSession } from '../../market/validate.js';
import type { ImportOptions } from '../options.js';
import { Refusal } from '../refusal.js';
import { Books } from './books.js';
import { Lines } from './lines.js';
import { Regions } from './regions.js';
import { Zones } from './zones.js';

export class Draft {
  readonly day: Day & { timeZone: string };
  readonly zones: Zones;
  readonly books: Books;
  readonly lines: Lines;
  readonly regions: Regions;
  readonly notes: string[] = [];

  constructor(
    readonly session: Session,
    readonly options: ImportOptions,
    private readonly origins: Map<unknown, string>,
  ) {
    const { deliveryDay, timeZone = DEFAULT_TIME_ZONE } = session;
    this.day = { ...locateDay(deliveryDay, timeZone), timeZone };
    this.zones = new Zones(session.zones, options.mtuMinutes, (text) => this.note(text));
    this.books = new Books(session);
    this.lines = new Lines(session, this.day);
    this.regions = new Regions(session, this.day);
  }

  note(text: string): void {
    this.notes.push(text);
  }

  /** Remembers the place of a part, for the problems that show only in the whole session. */
  from<T extends object>(place: string, part: T): T {
    this.origins.set(part, place);
    return part;
  }

  finish(): Session {
    for (const { line, place } of this.lines.finish((text) => this.note(text))) this.from(place, line);
    this.regions.finish((text) => this.note(text));
    const problems = validateSession(this.session);
    if (problems.length > 0) throw new Refusal(problems.map((problem) => this.placed(problem)));
    this.books.finish();
    return this.session;
  }

  private placed(problem: Problem): Problem {
    let part: unknown = this.session;
    let origin = this.origins.get(part);
    for (const key of keysOf(problem.pointer)) {
      part = (part as Record<string, unknown> | undefined)?.[key];
      origin = this.origins.get(part) ?? origin;
    }
    return origin === undefined ? problem : { pointer: '', detail: `${origin}: ${problem.detail}` };
  }
}
