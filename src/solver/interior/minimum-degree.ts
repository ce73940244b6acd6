// An order of elimination that keeps a symmetric factorisation sparse: approximate minimum degree on the quotient graph
// (Amestoy, Davis and Duff). An eliminated node becomes an element, which stands for the clique of its neighbours.

const NONE = -1;
/** How far a degree is corrected toward Rothberg and Eisenstat's approximate fill. */
const KNOWN_SHARE = 0.9;
const [VARIABLE, ELEMENT, ABSORBED] = [0, 1, 2];

/** `neighbours` lists each edge at both ends, once, and is consumed. */
export function minimumDegreeOrder(neighbours: number[][]): Int32Array {
  const graph = new QuotientGraph(neighbours);
  while (graph.order.length < neighbours.length) graph.eliminateNext();
  return new Int32Array(graph.order);
}

class QuotientGraph {
  readonly order: number[] = [];
  private readonly kinds: Uint8Array;
  /** By variable: the elements that hold it. */
  private readonly elements: number[][];
  private readonly queue: DegreeLists;
  /** By node: the last step at which it was met. */
  private readonly met: Int32Array;
  /** By node: how many of its variables or neighbours the newest element lacks, at most. */
  private readonly outside: Int32Array;

  /** `variables` is by node: the variables next to a variable, or in an element. */
  constructor(private readonly variables: number[][]) {
    const size = variables.length;
    this.kinds = new Uint8Array(size);
    this.elements = variables.map(() => []);
    this.met = new Int32Array(size).fill(NONE);
    this.outside = new Int32Array(size);
    this.queue = new DegreeLists(size);
    for (let node = size - 1; node >= 0; node--) this.queue.insert(node, variables[node].length);
  }

  eliminateNext(): void {
    const { kinds, elements, variables, met, outside, order, queue } = this;
    const pivot = queue.takeLeast();
    const step = order.push(pivot);
    const clique = this.absorbInto(pivot, step);
    for (const node of clique) {
      for (const element of elements[node]) {
        if (kinds[element] === ABSORBED) continue;
        outside[element] = (met[element] === step ? outside[element] : variables[element].length) - 1;
        met[element] = step;
      }
    }
    let kept = 0;
    for (const node of clique) {
      queue.remove(node);
      outside[node] = this.prune(node, step);
      // One with no neighbour beyond the clique makes no fill, and goes at once.
      if (outside[node] === 0) order.push(node);
      else clique[kept++] = node;
    }
    clique.length = kept;
    for (const node of clique) {
      elements[node].push(pivot);
      // The edges within the newest element are there already.
      const fill = (kept - 1 + outside[node]) ** 2 - KNOWN_SHARE * (kept - 1) ** 2;
      queue.insert(node, Math.min(Math.round(Math.sqrt(fill)), variables.length - 1));
    }
  }

  private absorbInto(pivot: number, step: number): number[] {
    const { kinds, variables, met } = this;
    const clique: number[] = [];
    met[pivot] = step;
    for (const holder of [pivot, ...this.elements[pivot]]) {
      if (kinds[holder] === ABSORBED) continue;
      kinds[holder] = ABSORBED;
      for (const node of variables[holder]) {
        if (met[node] !== step) clique.push(node);
        met[node] = step;
      }
    }
    kinds[pivot] = ELEMENT;
    variables[pivot] = clique;
    return clique;
  }

  /** Drops the edges and elements that the newest element covers. Returns a bound on the node's neighbours beyond it. */
  private prune(node: number, step: number): number {
    const { kinds, met, outside } = this;
    const [elements, variables] = [this.elements[node], this.variables[node]];
    let degree = 0;
    let kept = 0;
    for (const element of elements) {
      if (outside[element] === 0) kinds[element] = ABSORBED;
      if (kinds[element] === ABSORBED) continue;
      elements[kept++] = element;
      degree += outside[element];
    }
    while (elements.length > kept) elements.pop();
    kept = 0;
    for (const other of variables) if (kinds[other] === VARIABLE && met[other] !== step) variables[kept++] = other;
    while (variables.length > kept) variables.pop();
    return degree + kept;
  }
}

/** A doubly linked list of nodes for each degree. */
class DegreeLists {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly degrees: Int32Array;
  private least = 0;

  constructor(size: number) {
    this.first = new Int32Array(size).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.degrees = new Int32Array(size);
  }

  insert(node: number, degree: number): void {
    const after = this.first[degree];
    if (after !== NONE) this.previous[after] = node;
    this.next[node] = after;
    this.previous[node] = NONE;
    this.first[degree] = node;
    this.degrees[node] = degree;
    this.least = Math.min(this.least, degree);
  }

  remove(node: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after !== NONE) this.previous[after] = before;
    if (before === NONE) this.first[this.degrees[node]] = after;
    else this.next[before] = after;
  }

  takeLeast(): number {
    while (this.first[this.least] === NONE) this.least++;
    const node = this.first[this.least];
    this.remove(node);
    return node;
  }
}
