// Parts the rows that a tree was or could have been grown on. Their ranks are known, which makes this the quickest way down.
import { countBelow } from "../numeric/order.ts";
import type { Feature, RowBins } from "./features.ts";
import { childSide, HIGH, type Tree, UNKNOWN } from "./tree.ts";

/** A loop has copied fewer rows than this before `copyWithin` has started. */
const MIN_BLOCK = 48;

/** Parts rows at the nodes of a tree. It keeps them in their order, in which ascending rows are quickest to read. */
export class Partitioner {
  /** The rows that every stretch refers to. */
  readonly rows: Int32Array;
  /** Those rows, and after them room for the rows of a high side. */
  readonly #space: Int32Array;
  readonly #columns: readonly Float64Array[];
  /** For each inner node, the first bin of its feature that is not below its cut-off. */
  readonly #firstHighBins: Int32Array;
  /** Each row's side, for a split that is more than a cut-off. */
  readonly #sides: Uint16Array;

  constructor(private readonly features: readonly Feature[]) {
    const rowCount = features[0].values.length;
    this.#space = new Int32Array(2 * rowCount);
    this.rows = this.#space.subarray(0, rowCount);
    this.#columns = features.map(({ values }) => values);
    this.#firstHighBins = new Int32Array(2 * rowCount);
    this.#sides = new Uint16Array(rowCount);
  }

  /** Moves the rows that a node's new split sends low to the front of a stretch. Returns where the others start. */
  divide(tree: Tree, node: number, from: number, to: number): number {
    this.#rankCutoff(tree, node);
    return this.#partition(tree, node, from, to);
  }

  /** Turns to a tree that was grown elsewhere, on these features. */
  adopt(tree: Tree): void {
    for (let node = 0; node < tree.nodeCount; node++) {
      if (tree.child[node] !== 0) this.#rankCutoff(tree, node);
    }
  }

  #rankCutoff({ feature, cut }: Tree, node: number): void {
    this.#firstHighBins[node] = countBelow(this.features[feature[node]].levels, cut[node]);
  }

  #partition(tree: Tree, node: number, from: number, to: number): number {
    const { bins, hasMissing } = this.features[tree.feature[node]];
    return hasMissing || Number.isNaN(tree.cut[node])
      ? this.#partBelow(this.#sidesOf(tree, node, from, to), HIGH, from, to)
      : this.#partBelow(bins, this.#firstHighBins[node], from, to);
  }

  #partBelow(bins: RowBins, firstHighBin: number, from: number, to: number): number {
    const space = this.#space;
    const firstHigh = bins.length;
    let low = from;
    let high = firstHigh;
    for (let i = from; i < to; i++) {
      const row = space[i];
      // The side cannot be predicted. So write the row to both, and step past it only on its own.
      const side = +(bins[row] >= firstHighBin);
      space[high] = row;
      space[low] = row;
      low = low + (side ^ 1) | 0;
      high = high + side | 0;
    }

    if (to - low >= MIN_BLOCK) space.copyWithin(low, firstHigh, high);
    else for (let i = low; i < to; i++) space[i] = space[firstHigh + i - low | 0];
    return low;
  }

  #sidesOf(tree: Tree, node: number, from: number, to: number): Uint16Array {
    const { rows } = this;
    const sides = this.#sides;
    const { bins } = this.features[tree.feature[node]];
    const sideOfBin = tree.extras[node]?.sides;
    for (let i = from; i < to; i++) {
      const row = rows[i];
      const side = sideOfBin && bins[row] < sideOfBin.length ? sideOfBin[bins[row]] : UNKNOWN;
      sides[row] = side === UNKNOWN ? childSide(tree, node, this.#columns, row) : side;
    }
    return sides;
  }

  /** Writes to `leaves[row]` the leaf of each row of a stretch that has reached a node of the tree last divided or adopted. */
  findLeaves(tree: Tree, node: number, from: number, to: number, leaves: Int32Array): void {
    const { child } = tree;
    while (child[node] !== 0 && from < to) {
      const middle = this.#partition(tree, node, from, to);
      const low = child[node];
      // Only the smaller side takes a call, so that a lopsided tree cannot overflow the stack.
      if (middle - from < to - middle) {
        this.findLeaves(tree, low, from, middle, leaves);
        node = low + 1;
        from = middle;
      } else {
        this.findLeaves(tree, low + 1, middle, to, leaves);
        node = low;
        to = middle;
      }
    }
    for (let i = from; i < to; i++) leaves[this.rows[i]] = node;
  }
}
