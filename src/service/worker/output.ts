// Packs what a clearing leaves in the store: its result, its audit trail, and the artefacts derived from them.
import type { Cleared } from '../../auction/control.js';
import { summarise } from '../../reports/kpis/summary.js';
import { pack } from '../storage/blob.js';
import type { PackedOutput } from './messages.js';

/** Blocks its thread. */
export function packOutput({ market, result, resultJson, audit }: Cleared): PackedOutput {
  const output: PackedOutput = { result: pack(resultJson), audit: pack(JSON.stringify(audit)), artefacts: {} };
  try {
    for (const [name, value] of Object.entries(summarise(market, result, audit))) {
      output.artefacts[name] = pack(JSON.stringify(value));
    }
  } catch (error) {
    output.artefactError = error instanceof Error ? error.name : typeof error;
  }
  return output;
}
