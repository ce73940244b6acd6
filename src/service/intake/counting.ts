// Counts what a JSON text holds before it is parsed: 60 KB of gzip can hold more empty objects than fit in memory.
// The text need not be valid. Whatever passes here is left to the parser to judge.
import { InputError } from '../../market/errors.js';
import { pointerOf } from '../../market/pointer.js';
import { allowed, type LimitName, type Limits } from '../config.js';

/** The limits on one place in a document, and on the places below it. */
export interface Plan {
  /** On the entries of this list. `listLength` by default. */
  entries?: LimitName[];
  /** The limits that count over all the lists below this place. Any other counts list by list. */
  sums?: LimitName[];
  /** On the values below this place. */
  values?: LimitName;
  each?: Plan;
  fields?: Record<string, Plan>;
}

interface Tally {
  limit: LimitName;
  left: number;
  /** Of the place that is blamed. */
  depth: number;
}

/** A list or an object that has been opened. */
interface Level {
  plan: Plan;
  isList: boolean;
  index: number;
  /** Where the latest field's name stands in the text. */
  nameStart: number;
  nameEnd: number;
  entries: Tally[];
  sums: Tally[];
  /** The tightest limit on values here; its `left` counts from the start of the text. */
  values: Tally;
}

/** No id is longer, even with an escape for each character. */
const LONGEST_NAME = 1_024;
const UNPLANNED: Plan = {};
const NO_TALLIES: Tally[] = [];
const ANY_LIST: LimitName[] = ['listLength'];
const NOT_BLANK = /[^ \t\r\n]/g;
const [QUOTE, BACKSLASH, COMMA, COLON, LIST, LIST_END, OBJECT, OBJECT_END] = Buffer.from('"\\,:[]{}');

class Count {
  values = 0;
  readonly #levels: Level[] = [];

  constructor(
    private readonly text: string,
    private readonly plan: Plan,
    private readonly limits: Limits,
  ) {}

  run(): void {
    const { text } = this;
    let [textStart, textEnd] = [0, 0];
    for (let at = 0; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char === QUOTE) {
        textStart = at;
        at = this.#closingQuote(at);
        textEnd = at + 1;
      } else if (char === COMMA) this.#next();
      else if (char === COLON) this.#name(textStart, textEnd);
      else if (char === LIST || char === OBJECT) this.#open(char === LIST, at);
      else if (char === LIST_END || char === OBJECT_END) {
        this.#levels.pop();
        // The parser stops here too.
        if (this.#levels.length === 0) return;
      }
    }
  }

  #closingQuote(start: number): number {
    const { text } = this;
    let at = start + 1;
    for (; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    return at;
  }

  #open(isList: boolean, at: number): void {
    const { limits } = this;
    const depth = this.#levels.length;
    if (depth >= limits.nesting) {
      const detail = `the JSON is nested too deeply at character ${at + 1}; ${limits.nesting} levels are allowed`;
      throw this.#refusal(0, `${detail} (MAX_NESTING)`);
    }
    const parent: Level | undefined = this.#levels[depth - 1];
    const plan = parent ? this.#planWithin(parent) : this.plan;
    let sums = parent?.sums ?? NO_TALLIES;
    if (plan.sums) sums = [...plan.sums.map((limit) => this.#tally(limit, depth)), ...sums];
    let values = parent?.values ?? { limit: 'valuesPerSession', left: Number.POSITIVE_INFINITY, depth };
    if (plan.values && this.values + limits[plan.values] < values.left) {
      values = { limit: plan.values, left: this.values + limits[plan.values], depth };
    }
    const entries = isList
      ? (plan.entries ?? ANY_LIST).map((name) => sums.find(({ limit }) => limit === name) ?? this.#tally(name, depth))
      : NO_TALLIES;
    this.#levels.push({ plan, isList, index: -1, nameStart: 0, nameEnd: 0, entries, sums, values });
    if (!isList || !this.#isEmpty(at)) this.#next();
    else this.#value(this.#levels[depth]);
  }

  #isEmpty(listStart: number): boolean {
    const first = this.text.charCodeAt(listStart + 1);
    if (first > 0x20) return first === LIST_END;
    NOT_BLANK.lastIndex = listStart + 1;
    return NOT_BLANK.exec(this.text)?.[0] === ']';
  }

  #next(): void {
    const level = this.#levels[this.#levels.length - 1];
    if (!level) return;
    level.index++;
    for (const tally of level.entries) if (--tally.left < 0) throw this.#tooMany(tally);
    this.#value(level);
  }

  #name(start: number, end: number): void {
    const level = this.#levels[this.#levels.length - 1];
    if (!level) return;
    // A problem's pointer would repeat it in full.
    if (end - start > LONGEST_NAME) {
      throw this.#refusal(this.#levels.length - 1, `the field's name at character ${start + 1} is too long to be one`);
    }
    // The parser takes a quarter of a minute over an object of a million fields.
    if (!level.isList && level.index >= this.limits.fieldsPerObject) {
      throw this.#refusal(this.#levels.length - 1, tooMany(this.limits, 'fieldsPerObject'));
    }
    level.nameStart = start;
    level.nameEnd = end;
    this.#value(level);
  }

  #value({ values }: Level): void {
    if (++this.values > values.left) throw this.#tooMany(values);
  }

  #planWithin(level: Level): Plan {
    const { each = UNPLANNED, fields } = level.plan;
    if (level.isList || !fields) return level.isList ? each : UNPLANNED;
    const name = this.#nameOf(level);
    return Object.hasOwn(fields, name) ? fields[name] : UNPLANNED;
  }

  #nameOf({ nameStart, nameEnd }: Level): string {
    const name = this.text.slice(nameStart + 1, Math.max(nameStart + 1, nameEnd - 1));
    try {
      return name.includes('\\') ? JSON.parse(`"${name}"`) : name;
    } catch {
      return name;
    }
  }

  #tally(limit: LimitName, depth: number): Tally {
    return { limit, left: this.limits[limit], depth };
  }

  #tooMany({ limit, depth }: Tally): InputError {
    return this.#refusal(depth, tooMany(this.limits, limit));
  }

  #refusal(depth: number, detail: string): InputError {
    const keys = this.#levels.slice(0, depth).map((level) => (level.isList ? level.index : this.#nameOf(level)));
    return new InputError([{ pointer: pointerOf(keys), detail }]);
  }
}

/** `curvesPerBook` gives "too many curves per book; at most …". */
export function tooMany(limits: Limits, name: LimitName): string {
  const what = name === 'listLength' ? 'entries in one list' : name.replace(/[A-Z]/g, (c) => ` ${c.toLowerCase()}`);
  return `too many ${what}; ${allowed(limits, name)}`;
}

/** Throws an InputError at the first limit that is passed. Returns how many values there are; a field's name is one. */
export function countValues(text: string, plan: Plan, limits: Limits): number {
  const count = new Count(text, plan, limits);
  count.run();
  return count.values;
}
