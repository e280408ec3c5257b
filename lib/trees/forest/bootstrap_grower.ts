// The trees of Breiman's (2001) random forest, one at a time.
import { sequence } from "../../numeric/rows.ts";
import type { Random } from "../../runtime/random.ts";
import { drawWithReplacement } from "../../stats/resample.ts";
import type { Bag } from "../criteria.ts";
import { coarsened, type Feature } from "../features.ts";
import { Grower, type Limits } from "../grower.ts";
import { criterionFor, type Target } from "../target.ts";
import type { Tree } from "../tree.ts";
import { RandomSplitter } from "./random_splitter.ts";

/** A forest, before it is grown. It is plain, so that it can be sent to a worker. */
export interface ForestPlan {
  readonly features: readonly Feature[];
  /** A measurement or a class. */
  readonly target: Target;
  readonly mtry: number;
  /** A node of this many rows, or fewer, is not split. */
  readonly minSize: number;
  readonly maxDepth: number;
  readonly surrogates: number;
  /** Whether each class gives as many rows as the smallest has. */
  readonly matchClasses: boolean;
  /** Whether a quantity with many values is cut only between its ranges, which is much quicker: see `coarsened`. */
  readonly isCoarse?: boolean;
}

/** The groups that a tree's rows are drawn from: all of `rows` or, where classes are matched, each class among them. */
export function bagStrata(
  { target: { y, classCount = 0 }, matchClasses }: ForestPlan,
  rows: Int32Array = sequence(y.length),
): Int32Array[] {
  if (!matchClasses) return [rows];
  const byClass = Array.from({ length: classCount }, (_, c) => rows.filter((row) => y[row] === c));
  return byClass.filter(({ length }) => length > 0);
}

/** Writes how often each row is drawn for a tree. It is the first use of the tree's stream, so it can be repeated. */
export function drawBag(random: Random, strata: readonly Int32Array[], counts: Float64Array): void {
  const size = Math.min(...strata.map(({ length }) => length));
  counts.fill(0);
  for (const rows of strata) drawWithReplacement(random, rows, size, counts);
}

/** Grows one tree after another in the same arrays, each on a bootstrap sample of its own. */
export class BootstrapGrower {
  /** The rows of the tree last grown. */
  readonly bag: Bag;
  /** Each feature's values. */
  readonly columns: readonly Float64Array[];
  readonly #splitter: RandomSplitter;
  readonly #grower: Grower;
  readonly #limits: Limits;
  readonly #rows: Int32Array;
  readonly #votes: Float64Array;

  constructor(private readonly plan: ForestPlan) {
    const { target, mtry, minSize, maxDepth, surrogates } = plan;
    const features = plan.isCoarse ? plan.features.map((feature) => coarsened(feature)) : plan.features;
    const rowCount = target.y.length;
    this.bag = { counts: new Float64Array(rowCount), weights: target.weights };
    this.#splitter = new RandomSplitter(features, criterionFor(target, new Float64Array(0)), mtry, 1);
    this.#grower = new Grower(features, this.#splitter);
    this.columns = this.#grower.columns;
    this.#limits = { maxDepth, minSplit: minSize + 1, minSize: 1, surrogates, anticipatesMissing: false };
    this.#rows = new Int32Array(rowCount + 1);
    this.#votes = new Float64Array(target.classCount ?? 0);
  }

  /**
   * Grows a tree on a bootstrap sample of some strata. It is valid until the next: see `copyTree`.
   * A leaf keeps its prediction, a mean or a class, in place of a cut-off.
   */
  grow(random: Random, strata: readonly Int32Array[]): Tree {
    const { counts } = this.bag;
    const rows = this.#rows;
    drawBag(random, strata, counts);

    // A filter with no branch: write every row, and step past it only if it is in the bag.
    let length = 0;
    for (let row = 0; row < counts.length; row++) {
      rows[length] = row;
      length += +(counts[row] > 0);
    }

    this.#splitter.random = random;
    const tree = this.#grower.grow(rows, length, this.bag, this.#limits);
    for (let node = 0; node < tree.nodeCount; node++) {
      if (tree.child[node] === 0) {
        tree.cut[node] = this.#votes.length > 0 ? this.#commonest(node, random) : this.#mean(node);
      }
    }
    return tree;
  }

  /** Writes to `leaves[row]` the leaf of each of some rows that are out of the last tree's bag. */
  findLeaves(outOfBag: Int32Array, leaves: Int32Array): void {
    this.#grower.findLeaves(outOfBag, leaves);
  }

  #mean(node: number): number {
    const { rows, from, to } = this.#grower;
    const { counts, weights } = this.bag;
    const { y } = this.plan.target;
    let sum = 0;
    let total = 0;
    for (let i = from[node]; i < to[node]; i++) {
      const weight = weights ? counts[rows[i]] * weights[rows[i]] : counts[rows[i]];
      sum += weight * y[rows[i]];
      total += weight;
    }
    return sum / total;
  }

  /** A tie within a leaf is broken at random, so that over many trees it favours no class. */
  #commonest(node: number, random: Random): number {
    const { rows, from, to } = this.#grower;
    const { counts, weights } = this.bag;
    const { y } = this.plan.target;
    const votes = this.#votes;
    for (let c = 0; c < votes.length; c++) votes[c] = 0;
    for (let i = from[node]; i < to[node]; i++) {
      votes[y[rows[i]]] += weights ? counts[rows[i]] * weights[rows[i]] : counts[rows[i]];
    }

    let best = 0;
    let ties = 1;
    for (let c = 1; c < votes.length; c++) {
      if (votes[c] > votes[best]) {
        best = c;
        ties = 1;
      } else if (votes[c] > 0 && votes[c] === votes[best]) {
        // The latest of k tied classes takes over with chance 1 / k, which leaves each as likely as the others.
        ties++;
        if (random.below(ties) === 0) best = c;
      }
    }
    return best;
  }
}
