// Under "separate" each party replaces only its own values, and the network holds what they come to together.
import type { Problem } from '../../market/errors.js';
import { usageOf } from '../access/shares.js';
import type { Limits } from '../config.js';
import { quotaProblems } from '../intake/quotas.js';
import type { ReceiptWarning } from '../session/record.js';
import { ruleOf } from './combine.js';
import { type Change, filledFrom, type Giver, type Ledger, replacementWarnings, SILENT } from './ledger.js';

const ADVICE = 'The two differ and neither is the safer, so the later holds.';

/** A party's `loss` is its backward one too, unless it or the opening gave that. Another's `lossBackward` must not undo it. */
function keepLossesBothWays({ values }: Ledger, { key, element, field }: Change): void {
  const [either, backward] = ['loss', 'lossBackward'].map((name) => values[name + key.slice(field.length)]);
  if (!either || !backward || backward.opening !== undefined) return;
  const implied = either.given.filter(({ tso }) => backward.given.every((own) => own.tso !== tso));
  element.lossBackward = ruleOf('lossBackward')([...backward.given, ...implied], () => undefined);
}

/** Enters the changes in the ledger, and sets their fields in the network anew. */
export function combineWrites(ledger: Ledger, changes: Change[], tso: Giver): ReceiptWarning[] {
  const replaced: { tso: Giver; place: string }[] = [];
  for (const { key, place, element, field, before, value } of changes) {
    const { opening, given } = ledger.values[key] ?? { opening: before, given: [] };
    const earlier = given.find((one) => one.tso === tso);
    const own = { tso, value: filledFrom(value, earlier ? earlier.value : SILENT) };
    ledger.values[key] = { opening, given: [...given.filter((one) => one !== earlier), own] };
    const combined = ruleOf(field)(ledger.values[key].given, (other) => {
      if (other !== tso) replaced.push({ tso: other, place });
    });
    element[field] = filledFrom(combined, opening);
  }
  for (const change of changes) if (change.field.startsWith('loss')) keepLossesBothWays(ledger, change);
  return replacementWarnings(replaced, ADVICE);
}

/** As `countValues` would find them in its text, near enough. */
function valuesIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  const parts = Object.values(value);
  return parts.reduce((sum: number, part) => sum + valuesIn(part), Array.isArray(value) ? 1 : 1 + parts.length);
}

const QUOTAS = {
  constraints: (key: string, value: unknown): number =>
    key.startsWith('constraints ') && Array.isArray(value) ? value.length : 0,
  valuesPerNetwork: (_key: string, value: unknown): number => valuesIn(value),
};

/** What the TSOs give adds up, so each needs a share that the others cannot fill. Call it before the changes are entered. */
export function shareProblems(
  ledger: Ledger,
  changes: Change[],
  tso: string,
  tsos: string[],
  limits: Limits,
): Problem[] {
  const changed = new Set(changes.map(({ key }) => key));
  const entries = Object.entries(ledger.values).flatMap(([key, { given }]) => given.map((one) => ({ key, ...one })));
  const own = [...changes, ...entries.filter((entry) => entry.tso === tso && !changed.has(entry.key))];
  return (['constraints', 'valuesPerNetwork'] as const).flatMap((limit) => {
    const uses = entries.map(({ key, tso = '', value }): [string, number] => [tso, QUOTAS[limit](key, value)]);
    const wanted = own.reduce((sum, { key, value }) => sum + QUOTAS[limit](key, value), 0);
    return quotaProblems({ limit, party: tso, wanted, usage: usageOf(tsos, uses), ofOperator: false }, limits);
  });
}
