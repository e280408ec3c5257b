import { type Data, table } from "../../data/convert.ts";
import type { Label } from "../../data/roles.ts";
import { store, type StoredModel } from "../../data/stored/model.ts";
import type { Chart } from "../../display/chart.ts";
import { Result, summarize } from "../../data/result.ts";
import { shownAsTable } from "../../display/parts.ts";
import type { Summary } from "../../display/summary.ts";
import { counted } from "../../runtime/errors.ts";
import { deepFreeze } from "../../runtime/freeze.ts";
import { checkOptions, flag, optional, refuseOptions, withDefault } from "../../runtime/options.ts";
import { type JobOptions, jobSchema } from "../../runtime/pool.ts";
import { streams } from "../../runtime/streams.ts";
import { orNull } from "../../stats/interval.ts";
import { Descent } from "../descent.ts";
import { type Feature, valuesFor } from "../features.ts";
import { inputsOfFeatures } from "../stored.ts";
import { countSplits } from "../tree.ts";
import { bagStrata, drawBag } from "./bootstrap_grower.ts";
import { forestChart, type ForestPlotOptions } from "./charts.ts";
import { growForest, type GrownForest } from "./grow_forest.ts";
import {
  type ForestOptions,
  forestSchema,
  type ForestSettings,
  type ForestSetup,
  planForest,
} from "./plan.ts";
import {
  type ForestPrediction,
  type ForestPredictor,
  predictByForest,
  readVotes,
  storeForestPredictor,
} from "./predictor.ts";
import { type Proximity, proximityOf } from "./proximity.ts";
import { forestSummary } from "./summary.ts";

/** The options of {@link randomForest}. */
export interface RandomForestOptions extends ForestOptions, JobOptions {
  /** Whether to work out permutation importance. Default: true. */
  importance?: boolean;
}

type Settings = ForestSettings & { importance: boolean };

/** How much one covariate matters. */
export interface Importance {
  readonly column: string;
  /** The rise in a tree's out-of-bag error when the column is shuffled; `null` with `importance: false`. */
  readonly importance: number | null;
  /** Its standard error over trees, which says whether there are enough trees, not whether there are enough rows. */
  readonly se: number | null;
  /** How many splits use it. */
  readonly splits: number;
}

/** Whose proximities to give. */
export interface ProximityOptions {
  /** Other rows than those that the forest was grown on. */
  data?: Data;
  /** For its own rows: whether a pair counts only in the trees that left both out. Default: true. */
  outOfBag?: boolean;
}

/** The result of {@link randomForest}. */
export class RandomForest extends Result<Settings> {
  readonly method = "randomForest";
  /** The share of wrong classes, or the mean squared error, among predictions by the trees that left each row out. */
  readonly oobError: number | null;
  /** The same after each tree. */
  readonly oobErrors: readonly (number | null)[];
  /** Every covariate, the most important first. */
  readonly importance: readonly Importance[];
  /** For a class outcome, its labels. Otherwise empty. */
  readonly classes: readonly Label[];
  readonly #setup: ForestSetup;
  readonly #forest: GrownForest;
  readonly #rowCount: number;

  constructor(settings: Settings, setup: ForestSetup, forest: GrownForest, rowCount: number) {
    const { training } = setup;
    const warnings = [...training.warnings];
    const alwaysInBag = forest.outOfBag.counts.filter((count) => count === 0).length;
    if (alwaysInBag > 0) {
      const rows = counted(alwaysInBag, "row");
      warnings.push(`${rows} fell in every tree's bag, and so in no out-of-bag figure. Grow more trees.`);
    }

    super({ settings: { ...settings, ...setup.decided }, rowsUsed: training.positions.length, warnings });
    this.oobError = orNull(forest.errors[forest.trees.length - 1]);
    this.oobErrors = Array.from(forest.errors, orNull);
    this.importance = importanceOf(setup.plan.features, forest, settings.importance);
    this.classes = training.classes ?? [];
    this.#setup = setup;
    this.#forest = forest;
    this.#rowCount = rowCount;
    deepFreeze(this);
  }

  /** Predictions for new rows. Without `data`: out of bag, for each row that the forest was given, `null` if it was dropped. */
  predict(data?: Data): ForestPrediction[] {
    if (data !== undefined) return predictByForest(this.#predictor, data);

    const { positions, classes } = this.#setup.training;
    const predictions = new Array<ForestPrediction>(this.#rowCount).fill({ value: null });
    for (let row = 0; row < positions.length; row++) {
      predictions[positions[row]] = readVotes(this.#forest.outOfBag, row, classes);
    }
    return shownAsTable(predictions);
  }

  get #predictor(): ForestPredictor {
    const { plan: { features }, training: { classes } } = this.#setup;
    return { features, trees: this.#forest.trees, classes };
  }

  /** @internal */
  [store](): StoredModel {
    const { plan: { features }, training: { rows, outcome } } = this.#setup;
    return {
      facts: [["Outcome", outcome]],
      notes: [],
      inputs: inputsOfFeatures(features, rows),
      parameters: storeForestPredictor(this.#predictor),
    };
  }

  /** For each two of the rows used, the share of trees in which they land in one leaf. */
  proximity(options?: ProximityOptions): Proximity {
    const given = checkOptions("proximity", options, {
      data: optional((value) => table(value as Data)),
      outOfBag: optional(flag),
    });
    if (given.data) refuseOptions(given, ["outOfBag"], "to new rows, which are in no bag");

    const { plan } = this.#setup;
    const { trees } = this.#forest;
    const strata = bagStrata(plan);
    const columns = given.data
      ? valuesFor(plan.features, given.data)
      : plan.features.map(({ values }) => values);
    const counts = given.data || given.outOfBag === false
      ? undefined
      : new Float64Array(plan.target.y.length);
    const descent = new Descent(columns);

    return proximityOf(given.data?.rowCount ?? this.rowsUsed, trees.length, (index, leaves) => {
      if (counts) drawBag(streams.replicate(this.settings.seed, index), strata, counts);
      for (let row = 0; row < leaves.length; row++) leaves[row] = counts?.[row] ? -1 : row;
      descent.findLeaves(trees[index], leaves, leaves);
    });
  }

  /** Importance (the default), how often each covariate is used, or the error by the number of trees. */
  plot(options?: ForestPlotOptions): Chart {
    return forestChart(this, this.#setup.training.rows, this.#errorName(), options);
  }

  #errorName(): string {
    return this.classes.length > 0 ? "error rate" : "mean squared error";
  }

  /** @internal */
  [summarize](): Summary {
    return forestSummary(this, this.#setup);
  }
}

/** Every covariate, by its permutation importance (Breiman 2001) or, where that was not measured, by its splits. */
function importanceOf(
  features: readonly Feature[],
  { trees, rises, squaredRises }: GrownForest,
  wasMeasured: boolean,
): Importance[] {
  const splits = new Float64Array(features.length);
  for (const tree of trees) countSplits(tree, splits);

  return features.map(({ name }, j) => {
    if (!wasMeasured) return { column: name, importance: null, se: null, splits: splits[j] };
    // The standard error of a mean over B trees: √((mean of squares − square of mean) / (B − 1)).
    const se = Math.sqrt(Math.max(0, squaredRises[j] - rises[j] ** 2) / (trees.length - 1));
    return { column: name, importance: rises[j], se: orNull(se), splits: splits[j] };
  }).sort((a, b) => (b.importance ?? b.splits) - (a.importance ?? a.splits));
}

/**
 * Grows a random forest (Breiman 2001) for a class, for a measurement or, with no outcome, for the structure of
 * the covariates themselves.
 *
 * ```ts
 * import assert from "node:assert";
 * import { randomForest, readTable } from "../../../mod.ts";
 *
 * const forest = await randomForest(await readTable("fixtures/veteran.csv"), { outcome: "celltype", trees: 200 });
 * assert.ok(Number(forest.oobError) < 0.75);
 * assert.equal(forest.proximity().length, 137);
 * ```
 *
 * @param data A table, rows or columns.
 * @param options Any `outcome`, the covariates, and the settings of the trees.
 * @returns The forest, with its out-of-bag error, `importance`, `predict` and `proximity`.
 * @throws {InputError} If an option is unknown or invalid, a column is absent, or there are no covariates.
 * @throws The reason of `signal`, if that aborts the job.
 */
export async function randomForest(data: Data, options?: RandomForestOptions): Promise<RandomForest> {
  const { workers, signal, onProgress, ...settings } = checkOptions("randomForest", options, {
    ...forestSchema,
    importance: withDefault(flag, true),
    ...jobSchema,
  });
  const rows = table(data);
  const setup = planForest(rows, settings);
  const job = {
    plan: setup.plan,
    trees: settings.trees,
    seed: settings.seed,
    wantsImportance: settings.importance,
  };
  return new RandomForest(
    settings,
    setup,
    await growForest(job, { workers, signal, onProgress }),
    rows.rowCount,
  );
}
