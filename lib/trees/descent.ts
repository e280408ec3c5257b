// Many rows on their way down a tree. One row's way is a chain of loads, each waiting for the last; so all the rows
// take one step, and then the next.
import { childFor, type Tree } from "./tree.ts";

/** A feature that no tree tests. */
const NONE = -1;

/** So many walks are enough to keep the processor busy, and few enough that their rows stay in the cache. */
export const WALKS_AT_ONCE = 512;

/** Walks down a tree, each of which follows one row from some node. */
export class Descent {
  /** The number of walks. */
  length = 0;
  /** Where each walk has got to. */
  readonly nodes: Int32Array;
  readonly rows: Int32Array;
  /** For each walk, the feature whose value is not its row's but its donor's. */
  readonly swapped: Int32Array;
  readonly #donors: Int32Array;
  /** The walks that have not reached a leaf. */
  readonly #active: Int32Array;

  /** `columns` hold each feature's values. There is room for `WALKS_AT_ONCE`, and for one more with each feature swapped. */
  constructor(private readonly columns: readonly Float64Array[]) {
    const capacity = WALKS_AT_ONCE + columns.length;
    this.nodes = new Int32Array(capacity);
    this.rows = new Int32Array(capacity);
    this.swapped = new Int32Array(capacity);
    this.#donors = new Int32Array(capacity);
    this.#active = new Int32Array(capacity);
  }

  /** Adds a walk. */
  add(row: number, node = 0, swapped = NONE, donor = row): void {
    const walk = this.length++;
    this.rows[walk] = row;
    this.nodes[walk] = node;
    this.swapped[walk] = swapped;
    this.#donors[walk] = donor;
  }

  /** Takes every walk to its leaf. */
  finish(tree: Tree): void {
    const { nodes, rows, swapped, columns } = this;
    const { child, feature } = tree;
    const donors = this.#donors;
    const active = this.#active;

    // Filters with no branch: write every walk, and step past it only if it has further to go.
    let count = 0;
    for (let walk = 0; walk < this.length; walk++) {
      active[count] = walk;
      count += +(child[nodes[walk]] !== 0);
    }
    while (count > 0) {
      let kept = 0;
      for (let k = 0; k < count; k++) {
        const walk = active[k];
        const node = nodes[walk];
        // A true comparison, negated, is a mask of ones: so this is the donor or the walk's own row.
        const row = rows[walk] + ((donors[walk] - rows[walk]) & -+(feature[node] === swapped[walk]));
        const next = childFor(tree, node, columns, row);
        nodes[walk] = next;
        active[kept] = walk;
        kept += +(child[next] !== 0);
      }
      count = kept;
    }
  }

  /** Writes to `leaves[i]` the leaf of `rows[i]`, or −1 where that is −1. The two may be one array. */
  findLeaves(tree: Tree, rows: Int32Array, leaves: Int32Array): void {
    for (let from = 0; from < rows.length; from += WALKS_AT_ONCE) {
      const to = Math.min(from + WALKS_AT_ONCE, rows.length);
      this.length = 0;
      for (let i = from; i < to; i++) if (rows[i] >= 0) this.add(rows[i]);
      this.finish(tree);
      for (let i = from, walk = 0; i < to; i++) leaves[i] = rows[i] >= 0 ? this.nodes[walk++] : -1;
    }
  }
}
