// Honest trees in pairs. Both trees of a pair use one half of the rows, or of the clusters, which lets the pairs measure their own error.
import type { EffectData } from "../../effects/adjusted.ts";
import { forestFeatures } from "../../effects/covariates.ts";
import { designOf, splitInHalf } from "../../effects/design.ts";
import { sequence } from "../../numeric/rows.ts";
import { Arena } from "../../runtime/arena.ts";
import { type JobOptions, runJob } from "../../runtime/pool.ts";
import type { Random } from "../../runtime/random.ts";
import { throwIfStopped } from "../../runtime/stop.ts";
import { streams } from "../../runtime/streams.ts";
import type { Task } from "../../runtime/task.ts";
import { Descent } from "../../trees/descent.ts";
import { RandomSplitter } from "../../trees/forest/random_splitter.ts";
import { Grower } from "../../trees/grower.ts";
import { copyTree, type Tree } from "../../trees/tree.ts";
import { effectCriterion } from "./criterion.ts";
import { Predictions } from "./predictions.ts";

/** A causal forest to grow. */
export interface CausalJob {
  readonly data: EffectData;
  /** The rows that it may use. Default: all. */
  readonly rows?: Int32Array;
  readonly pairs: number;
  readonly mtry: number;
  readonly minSize: number;
  readonly seed: number;
}

/**
 * A tree with, at 2 × node and the place after, the means of w r and w² among the rows that did not shape it.
 * w is the centred arm, and r the residual.
 */
export interface HonestTree {
  readonly tree: Tree;
  readonly moments: Float64Array;
}

interface Pair {
  readonly trees: readonly HonestTree[];
  /** The rows that neither tree used, and at the place of each its leaf in either tree. */
  readonly rows: Int32Array;
  readonly leaves: readonly Int32Array[];
}

/** Sets up one thread. */
export function preparePairs(
  { data, rows = sequence(data.residual.length), mtry, minSize, seed }: CausalJob,
): Task<Pair> {
  const { residual } = data;
  const features = forestFeatures(data.features);
  const splitter = new RandomSplitter(features, effectCriterion(data, minSize, features, mtry), mtry, 1);
  const grower = new Grower(features, splitter);
  const bag = { counts: residual.map(() => 1) };
  // Trees last as long as the forest. Their out-of-bag rows are read once, so they are stored apart.
  const treeArena = new Arena();
  const rowArena = new Arena();
  const leaves = new Int32Array(residual.length);
  const limits = {
    maxDepth: residual.length,
    // Two children, each with `minSize` rows of both arms.
    minSplit: 4 * minSize,
    minSize: 1,
    surrogates: 1,
    anticipatesMissing: false,
  };

  /** Honesty: one half of the sample chooses the splits, and the other fills the leaves. */
  function growHonestly(
    sample: Int32Array,
    outOfBag: Int32Array,
    random: Random,
  ): { honest: HonestTree; leaves: Int32Array } {
    const [splitting, estimating] = splitInHalf(data, sample, random);
    const tree = copyTree(grower.grow(splitting, splitting.length, bag, limits), treeArena);
    grower.findLeaves(estimating, leaves);
    grower.findLeaves(outOfBag, leaves);
    const moments = leafMoments(tree, estimating, leaves, data);
    return {
      honest: { tree, moments: treeArena.copy(moments, moments.length) },
      leaves: rowArena.copy(leaves, leaves.length),
    };
  }

  return (index) => {
    const random = streams.causalTreePair(seed, index);
    splitter.random = random;
    const [sample, outOfBag] = splitInHalf(data, rows, random);
    const pair = [growHonestly(sample, outOfBag, random), growHonestly(sample, outOfBag, random)];
    return {
      trees: pair.map(({ honest }) => honest),
      rows: rowArena.copy(outOfBag, outOfBag.length),
      leaves: pair.map(({ leaves }) => leaves),
    };
  };
}

/** Each node's means of w r and w², times any sampling weights, among `rows`. A leaf that none of them reaches takes those of its parent. */
export function leafMoments(
  { nodeCount, child }: Tree,
  rows: Int32Array,
  leaves: Int32Array,
  { treated, propensity, residual, samplingWeights }: EffectData,
): Float64Array {
  const moments = new Float64Array(2 * nodeCount);
  const counts = new Int32Array(nodeCount);
  for (let i = 0; i < rows.length; i++) {
    const centredArm = treated[rows[i]] - propensity[rows[i]];
    counts[leaves[rows[i]]]++;
    const weight = samplingWeights ? samplingWeights[rows[i]] : 1;
    moments[2 * leaves[rows[i]]] += weight * centredArm * residual[rows[i]];
    moments[2 * leaves[rows[i]] + 1] += weight * centredArm * centredArm;
  }

  // Children come after their parent, side by side, so one pass backwards sums every node.
  for (let node = nodeCount - 1; node >= 0; node--) {
    const low = child[node];
    if (low === 0) continue;
    counts[node] = counts[low] + counts[low + 1];
    moments[2 * node] = moments[2 * low] + moments[2 * low + 2];
    moments[2 * node + 1] = moments[2 * low + 1] + moments[2 * low + 3];
  }
  for (let at = 0; at < moments.length; at++) moments[at] /= counts[at >> 1];

  for (let node = 0; node < nodeCount; node++) {
    const low = child[node];
    if (low === 0) continue;
    if (counts[low] === 0) moments.copyWithin(2 * low, 2 * node, 2 * node + 2);
    if (counts[low + 1] === 0) moments.copyWithin(2 * low + 2, 2 * node, 2 * node + 2);
  }
  return moments;
}

/** A grown causal forest. */
export interface CausalTrees {
  readonly pairs: readonly (readonly HonestTree[])[];
  readonly outOfBag: Predictions;
}

/** Grows a causal forest. */
export async function growCausalTrees(job: CausalJob, options: JobOptions): Promise<CausalTrees> {
  const pairs: (readonly HonestTree[])[] = [];
  const outOfBag = new Predictions(job.data.residual.length);
  const receive = ({ trees, rows, leaves }: Pair): void => {
    pairs.push(trees);
    outOfBag.add(trees, rows, leaves);
  };
  // The data may be a whole trial, of which a worker needs only this.
  const { features, propensity, residual } = job.data;
  const input = { ...job, data: { ...designOf(job.data), features, propensity, residual } };
  await runJob({
    label: "Causal trees",
    module: import.meta.url,
    prepare: preparePairs,
    input,
    count: job.pairs,
    receive,
  }, options);
  return { pairs, outOfBag };
}

/** What all the trees say of some rows, given each feature's values. */
export function predictionsFor(
  { pairs }: Pick<CausalTrees, "pairs">,
  columns: readonly Float64Array[],
): Predictions {
  const rows = sequence(columns[0].length);
  const predictions = new Predictions(rows.length);
  const descent = new Descent(columns);
  const first = new Int32Array(rows.length);
  const second = new Int32Array(rows.length);
  for (const pair of pairs) {
    throwIfStopped();
    descent.findLeaves(pair[0].tree, rows, first);
    descent.findLeaves(pair[1].tree, rows, second);
    predictions.add(pair, rows, [first, second]);
  }
  return predictions;
}
