// An ENTSO-E capacity document as a network update.
import { LATIN_XML, textOf } from '../../import/files/text.js';
import { decodeText } from '../../market/decode.js';
import { readMarket } from '../../market/read.js';
import { type Edition, readCapacityDocument } from '../../reports/entsoe/capacities.js';
import type { Limits } from '../config.js';
import { refuseIfAny } from '../intake/body.js';
import { tooMany } from '../intake/counting.js';
import type { Network } from '../session/assemble.js';
import { SILENT } from './ledger.js';

const LONGEST_DECLARATION = 200;

function xmlTextOf(bytes: Uint8Array): string {
  const isLatin = LATIN_XML.test(Buffer.from(bytes.subarray(0, LONGEST_DECLARATION)).toString('latin1'));
  return isLatin ? textOf({ name: 'the document', bytes }).text : decodeText(bytes);
}

/** Start tags, attributes, references and carriage returns: each costs the parser an object. */
function hasTooManyNodes(text: string, most: number): boolean {
  const node = /<(?!\/)|[=&\r]/g;
  let count = 0;
  while (count <= most && node.test(text)) count++;
  return count > most;
}

export function readCapacityUpdate(
  plain: Uint8Array,
  network: Network,
  limits: Limits,
): { update: { lines: { id: string }[] }; edition?: Edition } {
  const text = xmlTextOf(plain);
  if (hasTooManyNodes(text, limits.xmlNodes)) refuseIfAny([{ pointer: '', detail: tooMany(limits, 'xmlNodes') }]);
  // The constraints are most of a network, and no capacity depends on them.
  const flowBased = network.flowBased?.map(({ constraints, ...region }) => region);
  const { edition, capacities } = readCapacityDocument(text, readMarket({ ...network, flowBased }));
  const lines = new Map<string, { id: string }>();
  for (const { line: id, direction, capacityMw } of capacities) {
    lines.set(id, { id, ...lines.get(id), [direction]: capacityMw.map((mw) => mw ?? SILENT) });
  }
  return { update: { lines: [...lines.values()] }, edition };
}
