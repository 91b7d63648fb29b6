/** Union-find on the numbers below `count`, with union by size and path halving. */
export class DisjointSets {
  readonly #parent: Int32Array;
  readonly #size: Int32Array;

  constructor(count: number) {
    this.#parent = new Int32Array(count).map((_, member) => member);
    this.#size = new Int32Array(count).fill(1);
  }

  /** The member that stands for this one's set. */
  find(member: number): number {
    const parent = this.#parent;
    let root = member;
    while (parent[root] !== root) {
      parent[root] = parent[parent[root]];
      root = parent[root];
    }
    return root;
  }

  sizeAt(root: number): number {
    return this.#size[root];
  }

  /** Joins the sets of two members, and returns the root of the whole. */
  join(first: number, second: number): number {
    const a = this.find(first);
    const b = this.find(second);
    if (a === b) return a;
    const kept = this.#size[a] >= this.#size[b] ? a : b;
    this.#parent[kept === a ? b : a] = kept;
    this.#size[kept] = this.#size[a] + this.#size[b];
    return kept;
  }
}
