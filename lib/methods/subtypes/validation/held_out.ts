// Forests that predict only rows that they never saw.
import { type JobOptions, runJob } from "../../../runtime/pool.ts";
import type { Random } from "../../../runtime/random.ts";
import { streams } from "../../../runtime/streams.ts";
import type { Task } from "../../../runtime/task.ts";
import { Descent } from "../../../trees/descent.ts";
import { bagStrata, BootstrapGrower, type ForestPlan } from "../../../trees/forest/bootstrap_grower.ts";
import type { Tree } from "../../../trees/tree.ts";
import { measure } from "./metrics.ts";
import { foldsOf, type ModelData, type RowSplit, splitRows } from "./model_data.ts";

/** Adds a tree's prediction to the scores at `slot`. */
function vote(scores: Float64Array, slot: number, classCount: number | undefined, prediction: number): void {
  if (classCount) scores[slot * classCount + prediction]++;
  else scores[slot] += prediction;
}

/** A function that adds to each held-out row's scores the prediction of the tree that a grower has just grown. */
export function voterFor(
  grower: BootstrapGrower,
  { y, classCount }: ForestPlan["target"],
): (scores: Float64Array, tree: Tree, heldOut: Int32Array) => void {
  const leaves = new Int32Array(y.length);
  return (scores, tree, heldOut) => {
    grower.findLeaves(heldOut, leaves);
    for (const row of heldOut) vote(scores, row, classCount, tree.cut[leaves[row]]);
  };
}

/** One forest for each split of the rows. */
export interface HeldOutJob {
  readonly plan: ForestPlan;
  readonly splits: readonly RowSplit[];
  /** The covariates of the held rows, if they are not the plan's. */
  readonly columns?: readonly Float64Array[];
  readonly trees: number;
  readonly seed: number;
}

/** Few enough trees that threads finish together, and that a cancellation is soon heard. */
const BATCH = 20;

/** Sets up one thread. */
export function prepareBatches({ plan, splits, columns, trees, seed }: HeldOutJob): Task<Float64Array> {
  const grower = new BootstrapGrower(plan);
  const descent = new Descent(columns ?? grower.columns);
  const { classCount } = plan.target;
  const batches = Math.ceil(trees / BATCH);
  return (index) => {
    const { train, heldOut } = splits[Math.floor(index / batches)];
    const strata = bagStrata(plan, train);
    const random = streams.replicate(seed, index);
    const sums = new Float64Array(heldOut.length * (classCount ?? 1));
    const leaves = new Int32Array(heldOut.length);
    const batchSize = Math.min(BATCH, trees - index % batches * BATCH);
    for (let k = 0; k < batchSize; k++) {
      const tree = grower.grow(random, strata);
      descent.findLeaves(tree, heldOut, leaves);
      for (let i = 0; i < heldOut.length; i++) vote(sums, i, classCount, tree.cut[leaves[i]]);
    }
    return sums;
  };
}

/** For each split, the scores of its held-out rows. */
export async function scoreHeldOut(job: HeldOutJob, options: JobOptions): Promise<Float64Array[]> {
  const batches = Math.ceil(job.trees / BATCH);
  const width = job.plan.target.classCount ?? 1;
  const totals = job.splits.map(({ heldOut }) => new Float64Array(heldOut.length * width));
  await runJob({
    label: "Validation",
    module: import.meta.url,
    prepare: prepareBatches,
    input: job,
    count: job.splits.length * batches,
    receive(sums, index) {
      const total = totals[Math.floor(index / batches)];
      for (let i = 0; i < sums.length; i++) total[i] += sums[i];
    },
  }, options);
  return totals.map((total) => total.map((sum) => sum / job.trees));
}

/** A forest of `trees` for each fold of each repeat. */
export interface FoldsJob {
  readonly modelData: ModelData;
  /** For each repeat, each subject's fold. */
  readonly partitions: readonly Int32Array[];
  readonly folds: number;
  readonly trees: number;
  readonly seed: number;
}

/** For each repeat, the held-out scores of every row, from a forest that is grown for its fold alone. */
export async function scoreBySeparateForests(
  { modelData, partitions, folds, trees, seed }: FoldsJob,
  options: JobOptions,
): Promise<Float64Array[]> {
  const { plan } = modelData;
  const { y, classCount: width = 1 } = plan.target;
  const splits = partitions.flatMap((foldOf) =>
    Array.from({ length: folds }, (_, fold) => splitRows(modelData, (subject) => foldOf[subject] === fold))
  );
  const foldScores = await scoreHeldOut({ plan, trees, seed, splits }, options);

  const scores = partitions.map(() => new Float64Array(y.length * width));
  for (const [k, { heldOut }] of splits.entries()) {
    const pooled = scores[Math.floor(k / folds)];
    for (let i = 0; i < heldOut.length; i++) {
      pooled.set(foldScores[k].subarray(i * width, (i + 1) * width), heldOut[i] * width);
    }
  }
  return scores;
}

/** The folds of {@link quickMetrics}. */
export const QUICK_FOLDS = 3;

/**
 * Held-out performance for the price of one small forest: three-fold cross-validation with one tree a fold,
 * repeated on new folds until there are `trees`, and pooled.
 */
export function quickMetrics(modelData: ModelData, trees: number, random: Random): number[] {
  const { plan } = modelData;
  const { y, classCount } = plan.target;
  const grower = new BootstrapGrower(plan);
  const addVotes = voterFor(grower, plan.target);
  const rounds = Math.ceil(trees / QUICK_FOLDS);
  const sums = new Float64Array(y.length * (classCount ?? 1));
  for (let round = 0; round < rounds; round++) {
    const folds = foldsOf(modelData, QUICK_FOLDS, random);
    for (let fold = 0; fold < QUICK_FOLDS; fold++) {
      const { train, heldOut } = splitRows(modelData, (subject) => folds[subject] === fold);
      const tree = grower.grow(random, bagStrata(plan, train));
      addVotes(sums, tree, heldOut);
    }
  }
  return measure(y, sums.map((sum) => sum / rounds), classCount);
}
