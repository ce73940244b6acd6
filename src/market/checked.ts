// What a check of a session finds.
import type { Static } from 'typebox';
import { closed } from './session.js';
import Type from './type.js';
import { Warning } from './warnings.js';

const Text = Type.String();

export const Checked = closed({
  ok: Type.Boolean({ description: 'Whether there is neither a problem nor a conflict' }),
  problems: Type.Array(closed({ pointer: Text, detail: Text }), { description: 'Invalid input' }),
  conflicts: Type.Array(closed({ kind: Text, id: Text, period: Type.Integer(), detail: Text }), {
    description: 'Limits of the network that cannot all hold',
  }),
  warnings: Type.Array(Warning, { description: 'Those that need no result' }),
});

export type Checked = Static<typeof Checked>;
