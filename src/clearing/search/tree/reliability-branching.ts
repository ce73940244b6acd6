// Chooses among the ways to split a node, by the product of its two least falls in the bound. A fall is taken from the
// pseudo-costs once they can be trusted, and until then by solving the branch (strong branching).
import type { Branch } from './branching.js';
import type { Domain } from './domain.js';
import { expectedFallEur, type PseudoCosts } from './pseudo-costs.js';

/** A pseudo-cost is trusted after this many observations. */
const RELIABLE = 1;
const MOST_PROBES = 8;
/** Of the node's gap, added to each fall so that a branch that falls by nothing does not hide the other. */
const LEAST_FALL_SHARE = 1e-3;

export interface Node extends Domain {
  boundEur: number;
  /** The branch that made it, until its fall has been recorded. */
  origin?: Pick<Branch, 'key' | 'size'>;
}

export interface Prober {
  pseudoCosts: PseudoCosts;
  cutoffEur: number;
  mayProbe(): boolean;
  /** Solves a child, which lowers its bound, and returns by how much. */
  probe(child: Node): number;
}

export interface Choice {
  split: Branch[];
  children: Node[];
}

export function childrenOf({ boundEur }: Node, split: Branch[]): Node[] {
  return split.flatMap(({ key, size, domain }) => {
    const own = domain();
    return own ? [{ ...own, boundEur, origin: { key, size } }] : [];
  });
}

export function chooseSplit(
  node: Node,
  splits: Branch[][],
  { pseudoCosts, cutoffEur, mayProbe, probe }: Prober,
): Choice {
  const gapEur = Math.min(node.boundEur - cutoffEur, 1e9);
  const scoreOf = (falls: number[]): number => {
    const [least, next = gapEur] = falls.map((eur) => Math.min(eur, gapEur)).sort((a, b) => a - b);
    return (least + LEAST_FALL_SHARE * gapEur) * (next + LEAST_FALL_SHARE * gapEur);
  };
  const expected = (split: Branch[]): number[] =>
    split.map(({ key, size, guessEur }) => expectedFallEur(pseudoCosts, key, size) ?? guessEur);
  const ranked = splits.map((split) => ({ split, score: scoreOf(expected(split)) })).sort((a, b) => b.score - a.score);
  let best: { split: Branch[]; score: number; children?: Node[] } = { ...ranked[0], score: -1 };
  let probes = 0;
  for (const { split, score } of ranked) {
    const unsure = split.some(({ key }) => (pseudoCosts.get(key)?.count ?? 0) < RELIABLE);
    if (!unsure || ranked.length === 1 || probes >= MOST_PROBES || !mayProbe()) {
      if (score > best.score) best = { split, score };
      continue;
    }
    probes++;
    const children = childrenOf(node, split);
    const falls = children.map(probe);
    const alive = children.filter(({ boundEur }) => boundEur > cutoffEur);
    if (alive.length < 2) return { split, children: alive };
    if (scoreOf(falls) > best.score) best = { split, score: scoreOf(falls), children };
  }
  return { split: best.split, children: best.children ?? childrenOf(node, best.split) };
}
