// Grows a random forest on the worker pool, and judges it on the rows that each tree left out.
import { Arena } from "../../runtime/arena.ts";
import { type JobOptions, runJob } from "../../runtime/pool.ts";
import { streams } from "../../runtime/streams.ts";
import type { Task } from "../../runtime/task.ts";
import { copyTree, type Tree } from "../tree.ts";
import { bagStrata, BootstrapGrower, type ForestPlan } from "./bootstrap_grower.ts";
import { Shuffler } from "./importance.ts";
import { Votes } from "./votes.ts";

/** A forest to grow. Tree i draws from the stream (seed, i). */
export interface ForestJob {
  readonly plan: ForestPlan;
  readonly trees: number;
  readonly seed: number;
  readonly wantsImportance: boolean;
}

/** What a worker returns for one tree. */
interface TreeResult {
  readonly tree: Tree;
  /** The rows out of its bag, and what it predicts for them. */
  readonly rows: Int32Array;
  readonly predictions: Float64Array;
  /** For each feature, the rise in their mean loss when it is shuffled. */
  readonly rises: readonly number[];
}

/** Sets up one thread. */
export function prepareTrees({ plan, seed, wantsImportance }: ForestJob): Task<TreeResult> {
  const grower = new BootstrapGrower(plan);
  const shuffler = wantsImportance ? new Shuffler(plan) : undefined;
  const strata = bagStrata(plan);
  const { counts } = grower.bag;
  const outOfBag = new Int32Array(counts.length + 1);
  const leaves = new Int32Array(counts.length);
  const predictions = new Float64Array(counts.length);
  // Trees last as long as the forest. Their out-of-bag rows are read once, so they are stored apart.
  const treeArena = new Arena();
  const rowArena = new Arena();

  return (index) => {
    const random = streams.replicate(seed, index);
    const tree = grower.grow(random, strata);

    // A filter with no branch: write every row, and step past it only if it is out of the bag.
    let length = 0;
    for (let row = 0; row < counts.length; row++) {
      outOfBag[length] = row;
      length += +(counts[row] === 0);
    }
    const rows = rowArena.copy(outOfBag, length);

    grower.findLeaves(rows, leaves);
    for (let i = 0; i < length; i++) predictions[i] = tree.cut[leaves[rows[i]]];
    const rises = shuffler?.risesInLoss(tree, rows, random.shuffle(rows.slice())) ?? [];
    return { tree: copyTree(tree, treeArena), rows, predictions: rowArena.copy(predictions, length), rises };
  };
}

/** A grown forest. */
export interface GrownForest {
  readonly trees: readonly Tree[];
  /** Each row's prediction by the trees that left it out. */
  readonly outOfBag: Votes;
  /** The mean loss of those predictions after each tree; NaN while there are none. */
  readonly errors: Float64Array;
  /** For each feature, the mean over trees of the rise in loss when it is shuffled, and the mean of its square. */
  readonly rises: Float64Array;
  readonly squaredRises: Float64Array;
}

/** Grows a forest. */
export async function growForest(job: ForestJob, options: JobOptions): Promise<GrownForest> {
  const { features, target: { y, classCount } } = job.plan;
  const trees: Tree[] = [];
  const outOfBag = new Votes(y.length, classCount);
  const errors = new Float64Array(job.trees);
  const losses = new Float64Array(y.length);
  const rises = new Float64Array(features.length);
  const squaredRises = rises.slice();

  // The error is kept up to date: a new tree changes the losses of its own out-of-bag rows alone.
  let totalLoss = 0;
  let predictedRows = 0;
  const receive = ({ tree, rows, predictions, rises: treeRises }: TreeResult, index: number): void => {
    trees.push(tree);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      predictedRows += Number(outOfBag.counts[row] === 0);
      outOfBag.add(row, predictions[i]);
      const loss = outOfBag.loss(outOfBag.value(row), y[row]);
      totalLoss -= losses[row];
      totalLoss += loss;
      losses[row] = loss;
    }
    errors[index] = Math.max(0, totalLoss) / predictedRows;
    treeRises.forEach((rise, j) => {
      rises[j] += rise / job.trees;
      squaredRises[j] += rise * rise / job.trees;
    });
  };

  await runJob({
    label: "Trees",
    module: import.meta.url,
    prepare: prepareTrees,
    input: job,
    count: job.trees,
    receive,
  }, options);
  return { trees, outOfBag, errors, rises, squaredRises };
}
