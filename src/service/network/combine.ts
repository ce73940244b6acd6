// How the values that several parties give for one field make the one that holds.
import { isDeepStrictEqual } from 'node:util';
import { isRecord } from '../../market/pointer.js';
import { type Given, type Giver, inPeriod, SILENT } from './ledger.js';

const LONGEST_ID = 128;

/** Gets one value or more, the latest last. It tells `overrule` of each party whose value it sets aside. */
type Rule = (given: Given[], overrule: (tso: Giver) => void) => unknown;

function periodCountOf(given: Given[]): number {
  return Math.max(0, ...given.map(({ value }) => (Array.isArray(value) ? value.length : 0)));
}

/** A null leaves the period to the others, or to the default if they give no number either. */
function byPeriod(pick: (...numbers: number[]) => number): Rule {
  return (given) => {
    const inOne = (period: number): unknown => {
      const entries = given.map(({ value }) => inPeriod(value, period));
      const numbers = entries.filter((entry) => typeof entry === 'number');
      return numbers.length > 0 ? pick(...numbers) : entries.includes(null) ? null : SILENT;
    };
    const count = periodCountOf(given);
    return count > 0 ? Array.from({ length: count }, (_, period) => inOne(period)) : inOne(0);
  };
}

const lowest = byPeriod(Math.min);
const highest = byPeriod(Math.max);

/** For a statement of fact, which has no safe side. */
const latest: Rule = (given, overrule) => {
  const { value } = given[given.length - 1];
  const periods = Array.from({ length: Math.max(1, periodCountOf(given)) }, (_, period) => period);
  for (const other of given) {
    if (periods.some((t) => !isDeepStrictEqual(inPeriod(other.value, t), inPeriod(value, t)))) overrule(other.tso);
  }
  return value;
};

function byField(ruleOf: (field: string) => Rule): Rule {
  return (given, overrule) => {
    const fields = new Map<string, Given[]>();
    for (const { tso, value } of given) {
      for (const [field, part] of Object.entries(isRecord(value) ? value : {})) {
        fields.set(field, [...(fields.get(field) ?? []), { tso, value: part }]);
      }
    }
    return Object.fromEntries([...fields].map(([field, parts]) => [field, ruleOf(field)(parts, overrule)]));
  };
}

function byName<T>(given: Given[]): { name: string; list: T[] }[] {
  return given
    .map(({ tso = 'operator', value }) => ({ name: tso, list: value as T[] }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}

/** A result names a constraint by its id, so an id that two parties use in one period becomes `id@TSO` for both. */
const joined: Rule = (given) => {
  const lists = byName<{ id: string; period: number }>(given);
  const [ids, shared, seen] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { id, period } of lists.flatMap(({ list }) => list)) {
    if (seen.has(`${period} ${id}`)) shared.add(id);
    seen.add(`${period} ${id}`);
    ids.add(id);
  }
  let serial = 1;
  const freeId = (id: string, name: string): string => {
    for (let suffix = `@${name.slice(0, LONGEST_ID / 2)}`; ; suffix = `@${name.slice(0, LONGEST_ID / 2)}#${++serial}`) {
      const candidate = id.slice(0, LONGEST_ID - suffix.length) + suffix;
      if (ids.size < ids.add(candidate).size) return candidate;
    }
  };
  return lists.flatMap(({ name, list }) => {
    const own = new Set(list.map(({ id }) => id).filter((id) => shared.has(id)));
    const renamed = new Map([...own].map((id) => [id, freeId(id, name)]));
    return list.map((constraint) => ({ ...constraint, id: renamed.get(constraint.id) ?? constraint.id }));
  });
};

interface Rights {
  from: string;
  to: string;
  forward?: unknown;
  backward?: unknown;
}

/** The rights of one border may be written from either end. */
const lowestByBorder: Rule = (given, overrule) => {
  const borders = new Map<string, { from: string; to: string; given: Given[] }>();
  for (const { name, list } of byName<Rights>(given)) {
    for (const { from, to, forward, backward } of list) {
      const key = JSON.stringify([from, to].sort());
      const border = borders.get(key) ?? { from, to, given: [] };
      borders.set(key, border);
      const turned = border.from === from ? { forward, backward } : { forward: backward, backward: forward };
      const value = Object.fromEntries(Object.entries(turned).filter(([, mw]) => mw !== undefined));
      border.given.push({ tso: name, value });
    }
  }
  const combine = byField(() => lowest);
  return [...borders.values()].map(({ from, to, given }) => ({ from, to, ...(combine(given, overrule) as object) }));
};

/** Where one side is the safe one, that holds. A name means the same on a line, a set, a region or a net position. */
export const RULES: Record<string, Rule> = {
  forward: lowest,
  backward: lowest,
  defaultForward: lowest,
  defaultBackward: lowest,
  max: lowest,
  rampUp: lowest,
  rampDown: lowest,
  dailyRampUp: byField(() => lowest),
  dailyRampDown: byField(() => lowest),
  min: highest,
  minStable: highest,
  minStableFlow: highest,
  loss: highest,
  lossBackward: highest,
  tariff: highest,
  nomination: latest,
  previous: latest,
  previousFlow: latest,
  zeroBalanced: latest,
  preExisting: byField(() => latest),
  netPosition: byField(ruleOf),
  constraints: joined,
  longTerm: lowestByBorder,
};

export function ruleOf(field: string): Rule {
  if (!Object.hasOwn(RULES, field)) throw new Error(`No rule says how to combine the TSOs' ${field}`);
  return RULES[field];
}
