// The borders between the zones of a flow-based region.
import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import { pairKey } from '../checks/zones.js';
import { closed, flowCosts, Id, list } from '../fields.js';
import { ascendingSet } from '../normalise/canonical.js';
import { quote, quoteSome } from '../pointer.js';
import Type from '../type.js';
import { borderCosts, type FlowCosts, sameCosts, toCosts } from './costs.js';
import { checkEnds, type RegionMode, type RegionScope } from './region-scope.js';
import type { Frame, Part } from './rule.js';

const Pair = Type.Array(Id, { minItems: 2, maxItems: 2 });
const BorderInput = Type.Union([Pair, closed({ from: Id, to: Id, ...flowCosts })]);
type BorderInput = Static<typeof BorderInput>;

export const borderFields = { borders: list(BorderInput), intuitiveBorders: list(Pair) };
type BordersPart = Part<typeof borderFields>;

export interface Border {
  from: number;
  to: number;
  intuitive: boolean;
  costs?: FlowCosts;
}

export function borderEnds<Name extends string | undefined>(border: Name[] | { from: Name; to: Name }): Name[];
export function borderEnds(border: Draft<BorderInput>): (string | undefined)[];
export function borderEnds(border: Draft<BorderInput>): (string | undefined)[] {
  return Array.isArray(border) ? border : [border.from, border.to];
}

function givenCosts(border: Draft<BorderInput>): Partial<FlowCosts> {
  return Array.isArray(border) ? {} : border;
}

interface Sound {
  ends: string[];
  at: string;
  costs: FlowCosts;
}

function soundBorders(region: Draft<BordersPart>, here: RegionScope, field: keyof BordersPart): Sound[] {
  return located<Draft<BorderInput>>(region[field], `${here.at}/${field}`).flatMap(([border, at]): Sound[] => {
    const ends = borderEnds(border);
    const keys = Array.isArray(border) ? [0, 1] : ['from', 'to'];
    return checkEnds(here, ends, at, keys, 'a border') ? [{ ends, at, costs: toCosts(givenCosts(border)) }] : [];
  });
}

/** A border may be given twice, but not with other costs. */
function checkRepeats(borders: Sound[], { scope }: RegionScope): void {
  const seen = new Map<string, Sound>();
  for (const border of borders) {
    const [a, b] = border.ends;
    const first = seen.get(pairKey(a, b)) ?? border;
    seen.set(pairKey(a, b), first);
    if (sameCosts(first.costs, border.costs)) continue;
    scope.findings.add(
      border.at,
      `the border between ${quote(a)} and ${quote(b)} has other costs at ${first.at}; give it once`,
    );
  }
}

export function checkBorders(region: Draft<BordersPart>, here: RegionScope): void {
  const { at, members, mode } = here;
  const { findings } = here.scope;
  const sound = soundBorders(region, here, 'borders');
  checkRepeats(sound, here);
  const borders = sound.map(({ ends }) => ends);
  const intuitiveBorders = soundBorders(region, here, 'intuitiveBorders');
  if (!mode || findings.wasBlanked(`${at}/borders`)) return;

  if (mode === 'plain') {
    if (region.intuitiveBorders?.length) {
      const remedy = 'set mode to "intuitive" or "bilaterally-intuitive", or leave them out';
      findings.add(`${at}/intuitiveBorders`, `intuitiveBorders would have no effect in plain mode; ${remedy}`);
    }
    return;
  }
  if (borders.length < (region.borders?.length ?? 0)) return;
  const known = new Set(borders.map(([a, b]) => pairKey(a, b)));
  for (const {
    ends: [a, b],
    at: borderAt,
  } of intuitiveBorders) {
    if (!known.has(pairKey(a, b))) {
      findings.add(borderAt, `${quote(a)} and ${quote(b)} have no border; an intuitive border must be among "borders"`);
    }
  }
  const [first] = members;
  const reached = reachable(first, borders);
  const cutOff = [...members].filter((id) => !reached.has(id));
  if (cutOff.length > 0) {
    const rule = `in ${mode} mode the borders must connect all the region's zones`;
    findings.add(`${at}/borders`, `no borders lead from ${quote(first)} to ${quoteSome(cutOff)}; ${rule}`);
  }
}

function reachable(start: string, borders: string[][]): Set<string> {
  const neighbours = new Map<string, string[]>(borders.flat().map((id) => [id, []]));
  for (const [a, b] of borders) {
    neighbours.get(a)?.push(b);
    neighbours.get(b)?.push(a);
  }
  const reached = new Set([start]);
  for (const id of reached) for (const neighbour of neighbours.get(id) ?? []) reached.add(neighbour);
  return reached;
}

export function toBorders(region: BordersPart, mode: RegionMode, { zones, zoneIndex }: Frame): Border[] {
  const { borders = [], intuitiveBorders = borders } = region;
  const code = (border: BorderInput): number => {
    const [from, to] = ascendingSet(borderEnds(border).map(zoneIndex));
    return from * zones.length + to;
  };
  const intuitive = new Set(mode === 'plain' ? [] : intuitiveBorders.map(code));
  return [...new Map(borders.map((border) => [code(border), border]))]
    .sort(([a], [b]) => a - b)
    .map(([key, border]) => ({
      from: Math.floor(key / zones.length),
      to: key % zones.length,
      intuitive: intuitive.has(key),
      ...borderCosts(givenCosts(border)),
    }))
    .filter(({ from, to }) => !zones[from].decoupled && !zones[to].decoupled);
}
