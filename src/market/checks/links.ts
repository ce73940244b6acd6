// The links between the blocks of one book.
import { quote, quoteSome } from '../pointer.js';
import { type Draft, located } from './draft.js';
import type { Findings } from './findings.js';

interface Link {
  parent: number;
  pointer: string;
}

type Blocks = Draft<{ id: string; parents: string[] }[]>;

export function checkLinks(blocks: Blocks, pointer: string, findings: Findings): void {
  const indexOf = new Map(blocks.map((block, index) => [block?.id, index]));
  const links = blocks.map((block, index) =>
    located(block?.parents, `${pointer}/${index}/parents`).flatMap(([id, at]): Link[] => {
      const parent = indexOf.get(id);
      if (parent !== undefined) return [{ parent, pointer: at }];
      // A block whose id could not be read may be the one that is meant.
      if (!indexOf.has(undefined))
        findings.add(at, `unknown parent ${quote(id)}; a parent is a block of the same book`);
      return [];
    }),
  );
  checkCycles(blocks, links, findings);
}

/** Depth first, on a stack of our own: a chain of parents may be longer than the call stack allows. */
function checkCycles(blocks: Blocks, links: Link[][], findings: Findings): void {
  const followed = new Int32Array(blocks.length);
  const depthOnPath = new Int32Array(blocks.length).fill(-1);
  for (let start = 0; start < blocks.length; start++) {
    const path = [start];
    while (path.length > 0 && !findings.full) {
      const block = path[path.length - 1];
      depthOnPath[block] = path.length - 1;
      const link = links[block].at(followed[block]++);
      if (!link) {
        depthOnPath[block] = -1;
        path.pop();
      } else if (depthOnPath[link.parent] < 0) {
        path.push(link.parent);
      } else {
        const cycle = quoteSome(path.slice(depthOnPath[link.parent]).map((index) => blocks[index]?.id));
        findings.add(link.pointer, `a cycle of parents runs through ${cycle}; no block may be its own ancestor`);
      }
    }
  }
}
