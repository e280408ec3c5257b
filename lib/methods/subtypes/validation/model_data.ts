// A forest's plan with what validation must respect: which rows belong together, and what chance looks like.
import { gather, sequence, which } from "../../../numeric/rows.ts";
import type { Random } from "../../../runtime/random.ts";
import { drawFolds, strataOf } from "../../../stats/resample.ts";
import { rearranged } from "../../../trees/features.ts";
import type { ForestPlan } from "../../../trees/forest/bootstrap_grower.ts";

/** The subjects that forests are grown on. It is plain, so that it can be sent to a worker. */
export interface ModelData {
  /** Without an outcome, its rows are the subjects and then their shuffled copies. */
  readonly plan: ForestPlan;
  readonly subjectCount: number;
  /** Each subject's family or site, where there are any. */
  readonly groups?: Float64Array;
}

/** Whether the forest tells subjects from shuffled copies. */
export function isUnsupervised({ plan, subjectCount }: ModelData): boolean {
  return plan.target.y.length > subjectCount;
}

/** The subjects of each class or, without a class outcome, all of them. */
export function classesOf({ plan: { target: { y, classCount } }, subjectCount }: ModelData): Int32Array[] {
  return classCount ? strataOf(y.subarray(0, subjectCount)) : [sequence(subjectCount)];
}

/** Each subject's fold. Groups stay whole, each joining the smallest fold so far; otherwise classes are spread evenly. */
export function foldsOf(modelData: ModelData, count: number, random: Random): Int32Array {
  if (!modelData.groups) return drawFolds(random, classesOf(modelData), count, modelData.subjectCount);
  const folds = new Int32Array(modelData.subjectCount);
  const sizes = new Array<number>(count).fill(0);
  for (const group of random.shuffle(strataOf(modelData.groups))) {
    const fold = sizes.indexOf(Math.min(...sizes));
    sizes[fold] += group.length;
    for (const subject of group) folds[subject] = fold;
  }
  return folds;
}

/** The rows that a forest is trained on, and those held out to test it. */
export interface RowSplit {
  readonly train: Int32Array;
  readonly heldOut: Int32Array;
}

/** Holds out some subjects, each with its shuffled copy if it has one. */
export function splitRows({ plan, subjectCount }: ModelData, isHeld: (subject: number) => boolean): RowSplit {
  const { length } = plan.target.y;
  return {
    train: which(length, (row) => !isHeld(row % subjectCount)),
    heldOut: which(length, (row) => isHeld(row % subjectCount)),
  };
}

/**
 * For each row, another to take its value from. Groups of one size swap whole, and rows move within their group,
 * so that relatives stay as alike as they were (Winkler et al. 2015).
 */
export function drawDonors(count: number, groups: Float64Array | undefined, random: Random): Int32Array {
  if (!groups) return random.shuffle(sequence(count));
  const donors = new Int32Array(count);
  for (const sameSize of Map.groupBy(strataOf(groups), ({ length }) => length).values()) {
    for (const [k, source] of random.shuffle(sameSize.slice()).entries()) {
      const shuffled = random.shuffle(source.slice());
      for (let i = 0; i < shuffled.length; i++) donors[sameSize[k][i]] = shuffled[i];
    }
  }
  return donors;
}

/** A plan whose row i has the outcome and the weight that `rows[i]` had. */
function withTargetOf(plan: ForestPlan, rows: Int32Array): ForestPlan {
  const { y, weights } = plan.target;
  return {
    ...plan,
    target: { ...plan.target, y: gather(y, rows), weights: weights && gather(weights, rows) },
  };
}

/**
 * The data as they are or, `byChance`, with nothing to find: their outcomes permuted or, without any, each column.
 * Shuffled copies are drawn afresh either way, so that the two differ in nothing else.
 */
export function redrawn(modelData: ModelData, byChance: boolean, random: Random): ModelData {
  const { plan, subjectCount, groups } = modelData;
  const donors = () => drawDonors(subjectCount, groups, random);
  if (!isUnsupervised(modelData)) {
    return byChance ? { ...modelData, plan: withTargetOf(plan, donors()) } : modelData;
  }

  const features = plan.features.map((feature) => {
    const rows = new Int32Array(2 * subjectCount);
    rows.set(byChance ? donors() : sequence(subjectCount));
    rows.set(donors(), subjectCount);
    return rearranged(feature, rows);
  });
  return { ...modelData, plan: { ...plan, features } };
}

/** The data of some subjects. Without an outcome, they must be `redrawn` before use. */
export function subsetOf(modelData: ModelData, subjects: Int32Array): ModelData {
  const copies = isUnsupervised(modelData) ? subjects.map((subject) => subject + modelData.subjectCount) : [];
  const rows = Int32Array.from([...subjects, ...copies]);
  const features = modelData.plan.features.map((feature) => rearranged(feature, rows));
  return {
    plan: { ...withTargetOf(modelData.plan, rows), features },
    subjectCount: subjects.length,
    groups: modelData.groups && gather(modelData.groups, subjects),
  };
}
