// Reads the data and the options into what validation needs, and checks them against each other.
import { type Label, type OutcomeOption, readOutcome } from "../../../data/roles.ts";
import { columnOf } from "../../../data/storage.ts";
import { type Table, takeRows } from "../../../data/table.ts";
import { gather, which } from "../../../numeric/rows.ts";
import { counted, InputError, show, showAll } from "../../../runtime/errors.ts";
import { refuseOptions } from "../../../runtime/options.ts";
import { strataOf } from "../../../stats/resample.ts";
import { valuesFor } from "../../../trees/features.ts";
import {
  forestSchema,
  type ForestSettings,
  type ForestSetup,
  planForest,
} from "../../../trees/forest/plan.ts";
import { QUICK_FOLDS } from "./held_out.ts";
import type { ModelData } from "./model_data.ts";
import type { Scheme, StudySettings, ValidationOptions } from "./options.ts";

/** The model's data, with where they came from. */
export interface Setup extends ForestSetup {
  readonly modelData: ModelData;
  /** The settings of `randomForest` that grow the same plan, but for its coarse cut-offs. */
  readonly forestSettings: ForestSettings;
  /** Each subject's row in the user's table. */
  readonly sourceRows: Int32Array;
  readonly warnings: readonly string[];
}

/** Fewer cannot be split three ways and still grow a tree. */
export const MIN_SUBJECTS = 10;

/** Reads the rows, the covariates and the groups. `origins` give the user's row for each, if `data` was derived. */
export function readSetup(data: Table, settings: StudySettings, origins?: Int32Array): Setup {
  const { groups: name } = settings;
  if (name !== undefined) columnOf(data, name, 'option "groups"');
  if (name !== undefined && settings.covariates?.includes(name)) {
    throw new InputError(`${show(name)} holds the groups. Remove it from option "covariates".`);
  }

  const given = Object.entries(settings).filter(([key]) => key in forestSchema);
  const ignore = [...settings.ignore ?? [], ...name === undefined ? [] : [name]];
  const forestSettings = { ...Object.fromEntries(given) as StudySettings, ignore };
  const forest = planForest(data, forestSettings);
  const { positions } = forest.training;
  if (positions.length < MIN_SUBJECTS) {
    throw new InputError(
      `There are only ${counted(positions.length, "subject")}. Give at least ${MIN_SUBJECTS}.`,
    );
  }

  const sourceRows = positions.map((row) => origins?.[row] ?? row);
  const groups = name === undefined ? undefined : readGroups(data, name, positions, sourceRows);
  if (groups && new Set(groups).size < QUICK_FOLDS) {
    throw new InputError(
      `${show(name)} has fewer than ${QUICK_FOLDS} groups. ` +
        'Leave out option "groups", and give one group as option "test".',
    );
  }

  const plan = { ...forest.plan, isCoarse: true };
  const modelData = { plan, subjectCount: positions.length, groups };
  return {
    ...forest,
    plan,
    modelData,
    forestSettings,
    sourceRows,
    warnings: [...forest.training.warnings, ...unswappableGroupWarnings(modelData)],
  };
}

function readGroups(data: Table, name: string, rows: Int32Array, sourceRows = rows): Float64Array {
  const groups = gather(columnOf(data, name, 'option "groups"').values, rows);
  const at = groups.findIndex(Number.isNaN);
  if (at < 0) return groups;
  throw new InputError(
    `The group ${show(name)} is missing in row ${sourceRows[at] + 1}. ` +
      "Give that row a group, if only one of its own.",
  );
}

/** The warning, if one is due, that most subjects are in groups that no permutation can swap. */
function unswappableGroupWarnings({ groups, subjectCount }: ModelData): string[] {
  if (!groups) return [];
  const bySize = Map.groupBy(strataOf(groups), ({ length }) => length);
  const fixed = [...bySize].reduce((sum, [size, sameSize]) => sum + (sameSize.length === 1 ? size : 0), 0);
  return 2 * fixed <= subjectCount ? [] : [
    "Most groups have no other of their size to swap with, so the test against chance sees only what differs within groups.",
  ];
}

/** The default of `folds`, unless there are fewer groups or subjects. */
const DEFAULT_FOLDS = 10;
/** The default of `repeats`. */
const DEFAULT_REPEATS = 3;
/** The default of `permutations` under cross-validation, where each grows forests of its own. */
const REGROWN_PERMUTATIONS = 99;
/** The same on a hold-out or a second data set, where each only shuffles outcomes against fixed scores. */
const FIXED_SCORE_PERMUTATIONS = 999;
/** The default of `nullTrees`. */
const DEFAULT_NULL_TREES = 120;

/** Refuses options that the scheme has no use for. */
export function readScheme({ modelData, forestSettings }: Setup, options: ValidationOptions): Scheme {
  const { trainShare, test } = options;
  if (forestSettings.outcome === undefined) {
    refuseOptions(options, ["trainShare", "test"], "without an outcome");
  }
  if (test) refuseOptions(options, ["trainShare"], 'beside option "test"');
  if (test || trainShare) {
    refuseOptions(
      options,
      ["folds", "repeats", "nullTrees"],
      `beside option "${test ? "test" : "trainShare"}"`,
    );
    return { trainShare, permutations: options.permutations ?? FIXED_SCORE_PERMUTATIONS };
  }

  const units = modelData.groups ? new Set(modelData.groups).size : modelData.subjectCount;
  const {
    folds = Math.min(DEFAULT_FOLDS, units),
    repeats = DEFAULT_REPEATS,
    permutations = REGROWN_PERMUTATIONS,
    nullTrees = DEFAULT_NULL_TREES,
  } = options;
  if (folds > units) {
    const available = counted(units, modelData.groups ? "group" : "subject");
    throw new InputError(`Option "folds" is ${folds}, but there are only ${available}. Lower it.`);
  }
  return { folds, repeats, permutations, nullTrees };
}

/** The rows on which a forest is tested. */
export interface TestSet {
  /** Where each stands in its table. */
  readonly positions: Int32Array;
  readonly y: Float64Array;
  readonly groups?: Float64Array;
  /** Their covariates, if they come from a second data set. */
  readonly columns?: readonly Float64Array[];
  readonly warnings: readonly string[];
}

/** Reads a second data set as the first was read. */
export function readTest(test: Table, { plan, training }: Setup, settings: StudySettings): TestSet {
  const all = codedOutcome(test, settings.outcome as OutcomeOption, training.classes);
  const positions = which(all.length, (row) => !Number.isNaN(all[row]));
  const warnings: string[] = [];
  if (positions.length < 2) {
    throw new InputError(`Option "test" has ${counted(positions.length, "row")} with an outcome. Give more.`);
  }
  if (positions.length < all.length) {
    warnings.push(`Dropped ${counted(all.length - positions.length, "test row")} without an outcome.`);
  }

  const rows = takeRows(test, positions);
  const name = settings.groups;
  const groups = name === undefined ? undefined : readGroups(test, name, positions);
  if (name !== undefined) {
    const seen = new Set(training.rows.column(name).map(String));
    if (rows.column(name).some((group) => seen.has(String(group)))) {
      warnings.push(`Some groups of ${show(name)} are in both data sets, which flatters the forest.`);
    }
  }
  return { positions, y: gather(all, positions), groups, columns: valuesFor(plan.features, rows), warnings };
}

/** The outcome of a second data set, with classes numbered as in the first. */
function codedOutcome(test: Table, outcome: OutcomeOption, classes?: readonly Label[]): Float64Array {
  if (!classes || typeof outcome !== "string") return readOutcome(test, outcome).y;
  columnOf(test, outcome, 'the outcome, in option "test"');
  return Float64Array.from(test.column(outcome), (value, row) => {
    if (value === null) return NaN;
    if (classes.includes(value as Label)) return classes.indexOf(value as Label);
    throw new InputError(
      `${show(outcome)} is ${show(value)} in row ${row + 1} of option "test", ` +
        "a class that the forest never saw. " +
        `It knows ${showAll(classes)}: use one of those, or make the value missing.`,
    );
  });
}
