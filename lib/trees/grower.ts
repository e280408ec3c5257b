// The one loop that grows every tree. What differs between builders and forests is the splitter.
import { throwIfStopped } from "../runtime/stop.ts";
import type { Bag } from "./criteria.ts";
import type { Feature } from "./features.ts";
import type { Span } from "./histogram.ts";
import { Partitioner } from "./partition.ts";
import { SurrogateFinder } from "./surrogates.ts";
import { HIGH, LOW, sideOf, type Split, type Surrogate, type Tree, UNKNOWN } from "./tree.ts";

/** Chooses how to split a node. */
export interface Splitter {
  /** Called before each tree, with all its rows. */
  start?(span: Span, bag: Bag): void;
  /** The best split, if there is one worth making. */
  best(span: Span, bag: Bag): Split | undefined;
}

/** When a tree stops. Sizes count each row as often as it was drawn. */
export interface Limits {
  readonly maxDepth: number;
  /** The fewest rows in a node that is split, and in either of its children. */
  readonly minSplit: number;
  readonly minSize: number;
  /** The most surrogates of a split. */
  readonly surrogates: number;
  /** Whether a split gets them even if no training row lacks its feature, for the sake of new rows. */
  readonly anticipatesMissing: boolean;
}

/** Grows one tree after another in the same arrays. */
export class Grower {
  /** The tree last grown. */
  readonly tree: Tree;
  /** Its rows, arranged so that each node's are `rows[from[node] … to[node])`, in the order given. */
  readonly rows: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly depth: Int32Array;
  /** Each node's rows, counted as often as they were drawn. */
  readonly size: Float64Array;
  /** Each feature's values. */
  readonly columns: readonly Float64Array[];
  readonly #partitioner: Partitioner;
  /** The stack of nodes that may yet be split. */
  readonly #pending: Int32Array;
  readonly #span: Span;
  #surrogateFinder: SurrogateFinder | undefined;

  constructor(private readonly features: readonly Feature[], private readonly splitter: Splitter) {
    const rowCount = features[0].values.length;
    const capacity = 2 * rowCount;
    const integers = () => new Int32Array(capacity);
    this.tree = {
      nodeCount: 0,
      child: integers(),
      feature: integers(),
      cut: new Float64Array(capacity),
      larger: new Uint8Array(capacity),
      extras: {},
    };
    this.#partitioner = new Partitioner(features);
    this.rows = this.#partitioner.rows;
    this.from = integers();
    this.to = integers();
    this.depth = integers();
    this.size = new Float64Array(capacity);
    this.columns = features.map(({ values }) => values);
    this.#pending = new Int32Array(rowCount + 1);
    this.#span = { rows: this.rows, from: 0, to: 0 };
  }

  /** Grows a tree on `rows[0 … length)`, each of positive count and weight. `root` replaces the first split. */
  grow(rows: Int32Array, length: number, bag: Bag, limits: Limits, root?: Split): Tree {
    const { tree, size, depth } = this;
    const pending = this.#pending;
    const minSplit = Math.max(limits.minSplit, 2 * limits.minSize);

    let total = 0;
    for (let i = 0; i < length; i++) {
      const row = rows[i];
      this.rows[i] = row;
      total += bag.counts[row];
    }

    tree.nodeCount = 0;
    tree.extras = {};
    pending[0] = this.#addNode(0, length, 0, total);
    this.splitter.start?.(this.spanOf(0), bag);

    // Depth first, and the low child before the high.
    let count = 1;
    while (count > 0) {
      throwIfStopped();
      count--;
      const node = pending[count];
      if (size[node] < minSplit || depth[node] >= limits.maxDepth || this.to[node] - this.from[node] < 2) {
        continue;
      }
      const split = node === 0 && root ? root : this.splitter.best(this.spanOf(node), bag);
      if (!split) continue;
      this.#divide(node, split, bag, limits);
      pending[count++] = tree.child[node] + 1;
      pending[count++] = tree.child[node];
    }
    return tree;
  }

  /** A node's rows. The span is valid until the next call. */
  spanOf(node: number): Span {
    const span = this.#span;
    span.from = this.from[node];
    span.to = this.to[node];
    return span;
  }

  /** Writes to `leaves[row]` the leaf of each of some rows, none of which the last tree was grown on. */
  findLeaves(others: Int32Array, leaves: Int32Array): void {
    const start = this.to[0];
    this.rows.set(others, start);
    this.#partitioner.findLeaves(this.tree, 0, start, start + others.length, leaves);
  }

  #addNode(from: number, to: number, depth: number, size: number): number {
    const node = this.tree.nodeCount++;
    this.tree.child[node] = 0;
    this.from[node] = from;
    this.to[node] = to;
    this.depth[node] = depth;
    this.size[node] = size;
    return node;
  }

  /** Records a node's split, shares out its rows, and adds its two children. */
  #divide(node: number, split: Split, bag: Bag, limits: Limits): void {
    const { tree } = this;
    const { hasMissing } = this.features[split.feature];
    const from = this.from[node];
    const to = this.to[node];
    tree.feature[node] = split.feature;
    tree.cut[node] = split.cut;

    const wantsSurrogates = limits.surrogates > 0 && (hasMissing || limits.anticipatesMissing);
    if (wantsSurrogates || split.sides) {
      const surrogates = wantsSurrogates ? this.#surrogatesOf(node, split, bag, limits.surrogates) : [];
      tree.extras[node] = { sides: split.sides, surrogates };
    }

    // Rows that no test can place go to the larger side, so with missing values it must be known beforehand.
    if (hasMissing) tree.larger[node] = this.#largerSide(node, split, bag.counts);
    const middle = this.#partitioner.divide(tree, node, from, to);

    let high = 0;
    for (let i = middle; i < to; i++) high += bag.counts[this.rows[i]];
    const low = this.size[node] - high;
    if (!hasMissing) tree.larger[node] = high > low ? HIGH : LOW;
    tree.child[node] = this.#addNode(from, middle, this.depth[node] + 1, low);
    this.#addNode(middle, to, this.depth[node] + 1, high);
  }

  #surrogatesOf(node: number, split: Split, bag: Bag, limit: number): Surrogate[] {
    this.#surrogateFinder ??= new SurrogateFinder(this.features);
    return this.#surrogateFinder.find(split, this.spanOf(node), bag, limit);
  }

  /** The side that takes more of the rows that the split itself can place. */
  #largerSide(node: number, split: Split, counts: Float64Array): number {
    const values = this.columns[split.feature];
    let highMinusLow = 0;
    for (let i = this.from[node]; i < this.to[node]; i++) {
      const side = sideOf(split, values[this.rows[i]]);
      if (side !== UNKNOWN) highMinusLow += counts[this.rows[i]] * (2 * side - 1);
    }
    return highMinusLow > 0 ? HIGH : LOW;
  }
}
