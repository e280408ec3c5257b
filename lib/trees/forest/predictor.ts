// What a random forest predicts from, whether it was grown or loaded.
import { type Data, table } from "../../data/convert.ts";
import type { Label } from "../../data/roles.ts";
import { labels, real, requireField } from "../../data/stored/fields.ts";
import type { StoredModel } from "../../data/stored/model.ts";
import { shownAsTable } from "../../display/parts.ts";
import { sequence } from "../../numeric/rows.ts";
import { fields, optional, someOf } from "../../runtime/options.ts";
import { throwIfStopped } from "../../runtime/stop.ts";
import { Descent } from "../descent.ts";
import { valuesFor } from "../features.ts";
import { type FeatureCoding, featuresOfInputs, storeTree, treeField } from "../stored.ts";
import type { Tree } from "../tree.ts";
import { Votes } from "./votes.ts";

/** What a forest expects for one row. */
export interface ForestPrediction {
  /** The mean over trees, or the class with most votes (the first, on a tie). `null` where no tree can say. */
  readonly value: Label | null;
  /** For classes, each one's share of the votes. */
  readonly shares?: readonly number[];
}

/** All that a prediction needs. A leaf's `cut` holds its mean, or the position of its class. */
export interface ForestPredictor {
  readonly features: readonly FeatureCoding[];
  readonly trees: readonly Tree[];
  readonly classes?: readonly Label[];
}

/** What the votes say of one row. */
export function readVotes(votes: Votes, row: number, classes?: readonly Label[]): ForestPrediction {
  if (votes.counts[row] === 0) return { value: null };
  const value = votes.value(row);
  return classes ? { value: classes[value], shares: votes.shares(row) } : { value };
}

/** Each row's prediction by all the trees. */
export function predictByForest(
  { features, trees, classes }: ForestPredictor,
  data: Data,
): ForestPrediction[] {
  const rows = table(data);
  const descent = new Descent(valuesFor(features, rows));
  const everyRow = sequence(rows.rowCount);
  const leaves = new Int32Array(rows.rowCount);
  const votes = new Votes(rows.rowCount, classes?.length);
  for (const tree of trees) {
    throwIfStopped();
    descent.findLeaves(tree, everyRow, leaves);
    for (let row = 0; row < leaves.length; row++) votes.add(row, tree.cut[leaves[row]]);
  }
  return shownAsTable(Array.from({ length: rows.rowCount }, (_, row) => readVotes(votes, row, classes)));
}

/** Version 1 of its parameters. */
export function storeForestPredictor({ trees, classes }: ForestPredictor): object {
  return { classes, trees: trees.map((tree) => storeTree(tree, (leaf) => tree.cut[leaf])) };
}

/** Reads them. */
export function restoreForestPredictor({ inputs, parameters }: StoredModel): ForestPredictor {
  const stored = fields({ classes: optional(labels), trees: someOf(treeField(inputs, real)) })(
    parameters,
    "parameters",
  );
  const { classes } = stored;
  const trees = stored.trees.map(({ tree, leaves }) => {
    for (const [node, value] of leaves) {
      requireField(!classes || value in classes, "parameters.trees", "of the classes");
      tree.cut[node] = value;
    }
    return tree;
  });
  return { features: featuresOfInputs(inputs), trees, classes };
}
