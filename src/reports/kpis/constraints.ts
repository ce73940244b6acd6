// How often each kind of network constraint was given, and how often the result sat on it.
import { hoursOf } from '../../market/calendar.js';
import type { State, Timeline } from '../network/rule.js';
import { REPORTED_RULES } from '../network/rules.js';
import { sum } from './numbers.js';
import type { Outcome } from './outcome.js';
import type { ConstraintUse, Kpis } from './schema.js';

export function constraintUse(outcome: Outcome): Kpis['constraints'] {
  const uses = REPORTED_RULES.flatMap((rule) => Object.entries(rule.uses));
  return Object.fromEntries(uses.map(([name, timelinesOf]) => [name, count(timelinesOf(outcome))]));
}

function count(timelines: Timeline[]): ConstraintUse {
  const hours = (counts: (state: State) => boolean): number[] =>
    timelines.map(({ mtu, states }) => states.filter(counts).length * hoursOf(mtu)).filter((total) => total > 0);
  const defined = hours((state) => state !== undefined);
  const binding = hours((state) => state === true);
  return {
    defined: defined.length,
    binding: binding.length,
    definedHours: sum(defined, (total) => total),
    bindingHours: sum(binding, (total) => total),
  };
}
