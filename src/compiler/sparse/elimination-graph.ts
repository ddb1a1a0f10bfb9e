/**
 * The graph of a symmetric matrix while its nodes are eliminated. A node stands for `weights[node]` unknowns.
 * For each node it keeps count of the edges that eliminating it would add, edge by edge.
 */
export class EliminationGraph {
  readonly neighbours: number[][];
  /** The entries that eliminating each node would add. */
  readonly fills: Float64Array;
  /** The steps that all this has taken. */
  counting = 0;
  /** The weight of each node's neighbours. */
  private readonly degrees: Int32Array;
  /** A hash of each node with its neighbours, which is equal for twins. */
  private readonly hashes: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;

  constructor(
    adjacency: readonly (readonly number[])[],
    private readonly weights: Uint8Array,
  ) {
    const size = adjacency.length;
    this.neighbours = adjacency.map(() => []);
    this.degrees = new Int32Array(size);
    this.fills = new Float64Array(size);
    this.hashes = Int32Array.from(adjacency, (_, node) => hashOf(node));
    this.marks = new Int32Array(size);
    adjacency.forEach((others, node) => this.join(node, others, 0));
  }

  /** The weight of the node, and of the neighbours that could follow it with no more fill. */
  massOf(node: number): number {
    const { neighbours, weights, hashes, degrees } = this;
    let mass = weights[node];
    const reach = degrees[node] + mass;
    this.markAround(node);
    for (const other of neighbours[node]) {
      const isTwin = hashes[other] === hashes[node];
      if (isTwin || (degrees[other] + weights[other] < reach && this.areMarked(neighbours[other])))
        mass += weights[other];
    }
    return mass;
  }

  /** Makes the node's neighbours a clique, and takes the node out. Returns the nodes whose fill has changed. */
  eliminate(node: number): Iterable<number> {
    const { neighbours, weights, degrees, fills } = this;
    const clique = neighbours[node];
    const changed = new Set(clique);
    if (fills[node] > 0) clique.forEach((other, i) => this.join(other, clique, i + 1, changed));
    for (const other of clique) {
      const list = neighbours[other];
      list[list.indexOf(node)] = list[list.length - 1];
      list.pop();
      degrees[other] -= weights[node];
      fills[other] -= weights[node] * (degrees[other] + weights[other] - degrees[node]);
      this.hashes[other] -= hashOf(node);
    }
    neighbours[node] = [];
    changed.delete(node);
    return changed;
  }

  /** Adds the missing edges from `node` to `others`, from position `first` on. */
  private join(node: number, others: readonly number[], first: number, changed?: Set<number>): void {
    const { neighbours, weights, degrees, hashes, marks } = this;
    const mark = this.markAround(node);
    for (let i = first; i < others.length; i++) {
      const other = others[i];
      if (marks[other] === mark) continue;
      this.countEdge(node, other, changed);
      marks[other] = mark;
      neighbours[node].push(other);
      neighbours[other].push(node);
      degrees[node] += weights[other];
      degrees[other] += weights[node];
      hashes[node] += hashOf(other);
      hashes[other] += hashOf(node);
    }
  }

  /** A new edge is one less to fill for the common neighbours of its ends. Those of `a` are marked. */
  private countEdge(a: number, b: number, changed?: Set<number>): void {
    const { weights, degrees, fills, marks, mark } = this;
    let common = 0;
    for (const other of this.neighbours[b]) {
      if (marks[other] !== mark) continue;
      common += weights[other];
      fills[other] -= weights[a] * weights[b];
      changed?.add(other);
    }
    fills[a] += weights[b] * (degrees[a] - common);
    fills[b] += weights[a] * (degrees[b] - common);
    this.counting += this.neighbours[b].length;
  }

  private markAround(node: number): number {
    const { marks } = this;
    const mark = (marks[node] = ++this.mark);
    for (const other of this.neighbours[node]) marks[other] = mark;
    this.counting += this.neighbours[node].length / 4;
    return mark;
  }

  private areMarked(nodes: readonly number[]): boolean {
    for (const node of nodes) if (this.marks[node] !== this.mark) return false;
    return true;
  }
}

function hashOf(node: number): number {
  const mixed = Math.imul(node + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) ^ (mixed >>> 13);
}
