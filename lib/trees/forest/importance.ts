// Permutation importance (Breiman 2001).
import { Descent, WALKS_AT_ONCE } from "../descent.ts";
import { childFor, type Tree } from "../tree.ts";
import type { ForestPlan } from "./bootstrap_grower.ts";
import { Votes } from "./votes.ts";

/**
 * Shuffles each feature in one tree after another.
 *
 * A shuffled value changes nothing until a node sends it the other way, and nothing at all where none does. So each row
 * is followed again only from those nodes.
 */
export class Shuffler {
  readonly #columns: readonly Float64Array[];
  readonly #y: Float64Array;
  readonly #votes: Votes;
  readonly #descent: Descent;
  /** Each row's loss with nothing shuffled. */
  readonly #losses: Float64Array;
  /** For each feature, the last row that its shuffled value turned aside. */
  readonly #lastTurned: Int32Array;

  constructor({ features, target: { y, classCount } }: ForestPlan) {
    this.#columns = features.map(({ values }) => values);
    this.#y = y;
    this.#votes = new Votes(0, classCount);
    this.#descent = new Descent(this.#columns);
    this.#losses = new Float64Array(y.length);
    this.#lastTurned = new Int32Array(features.length);
  }

  /**
   * For each feature, the mean over some rows of the loss with it shuffled, less the loss without.
   * At a test of feature j, a row goes the way of the donor j places on.
   */
  risesInLoss(tree: Tree, rows: Int32Array, donors: Int32Array): number[] {
    const descent = this.#descent;
    const rises = new Array<number>(this.#columns.length).fill(0);
    this.#lastTurned.fill(-1);
    for (let i = 0; i < rows.length;) {
      descent.length = 0;
      for (; i < rows.length && descent.length < WALKS_AT_ONCE; i++) this.#follow(tree, rows[i], donors, i);
      descent.finish(tree);

      for (let walk = 0; walk < descent.length; walk++) {
        const row = descent.rows[walk];
        const loss = this.#votes.loss(tree.cut[descent.nodes[walk]], this.#y[row]);
        rises[descent.swapped[walk]] += (loss - this.#losses[row]) / rows.length;
      }
    }
    return rises;
  }

  /** Takes the `place`th row to its leaf, and starts a walk wherever a feature first turns it aside. */
  #follow(tree: Tree, row: number, donors: Int32Array, place: number): void {
    const columns = this.#columns;
    const lastTurned = this.#lastTurned;
    let node = 0;
    while (tree.child[node] !== 0) {
      const feature = tree.feature[node];
      const donor = donors[(place + feature) % donors.length];
      const own = childFor(tree, node, columns, row);
      const shuffled = childFor(tree, node, columns, donor);
      if (shuffled !== own && lastTurned[feature] !== row) {
        this.#descent.add(row, shuffled, feature, donor);
        lastTurned[feature] = row;
      }
      node = own;
    }
    this.#losses[row] = this.#votes.loss(tree.cut[node], this.#y[row]);
  }
}
