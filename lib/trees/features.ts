// Covariates as trees see them: ranked once, so that no node ever sorts.
import { type Column, type ColumnType, decode, distinctValues, TYPE_NOUNS } from "../data/column.ts";
import { gapWarnings } from "../data/sample.ts";
import { columnOf } from "../data/storage.ts";
import type { Table } from "../data/table.ts";
import { midpoint } from "../numeric/cutoff.ts";
import { countBelow } from "../numeric/order.ts";
import { gather } from "../numeric/rows.ts";
import { InputError, show, showAll } from "../runtime/errors.ts";

/** Two bytes a row wherever they suffice: a forest runs much faster if its features fit in the cache. */
export type RowBins = Uint16Array | Int32Array;

/** One covariate. It is plain, so that it can be sent to a worker. */
export interface Feature {
  readonly name: string;
  readonly type: ColumnType;
  /** Each row's value; for a category, the position of its label. NaN is missing. */
  readonly values: Float64Array;
  /** The values that occur, ascending. */
  readonly levels: Float64Array;
  /** The categories, in their order. Empty for other types. */
  readonly labels: readonly string[];
  /** Whether they are ranks, which a tree cuts as it does numbers. */
  readonly isOrdered?: boolean;
  /** Whether each level is the lower edge of a range of values. */
  readonly isCoarse?: boolean;
  /** Each row's position among the levels or, where it is missing, their number. */
  readonly bins: RowBins;
  readonly hasMissing: boolean;
}

/** For each ordered category, its values from the lowest to the highest. */
export type CategoryOrders = Readonly<Record<string, readonly string[]>>;

/** Whether a tree may divide a feature's values in any way, and not only at a cut-off. */
export function isNominal({ type, isOrdered }: Feature): boolean {
  return type === "category" && !isOrdered;
}

/** A cut-off midway between two of a feature's bins. */
export function cutBetween({ levels, isCoarse }: Feature, low: number, high: number): number {
  // A cut-off within a range would part rows that share a bin.
  return isCoarse ? levels[(low + high + 1) >> 1] : midpoint(levels[low], levels[high]);
}

/** As many ranges as LightGBM has. Their sums fit in the fastest cache. */
const MAX_RANGES = 255;

/** A quantity with many values, in at most `binCount` ranges of about as many rows each. Any other feature stays as it is. */
export function coarsened(feature: Feature, binCount = MAX_RANGES): Feature {
  const { levels, bins } = feature;
  if (feature.type === "category" || levels.length <= binCount) return feature;
  const sizes = new Int32Array(levels.length + 1);
  for (let row = 0; row < bins.length; row++) sizes[bins[row]]++;
  const known = bins.length - sizes[levels.length];

  const edges: number[] = [];
  const rangeOf = new Int32Array(levels.length + 1);
  let rowsBelow = 0;
  let lastPart = -1;
  for (let level = 0; level < levels.length; level++) {
    const part = Math.floor(binCount * rowsBelow / known);
    if (part > lastPart) edges.push(level === 0 ? levels[0] : midpoint(levels[level - 1], levels[level]));
    rangeOf[level] = edges.length - 1;
    rowsBelow += sizes[level];
    lastPart = part;
  }
  rangeOf[levels.length] = edges.length;
  const ranges = binsFor(edges.length, bins.length);
  for (let row = 0; row < bins.length; row++) ranges[row] = rangeOf[bins[row]];
  return { ...feature, isCoarse: true, levels: Float64Array.from(edges), bins: ranges };
}

/** The features of some columns. */
export function featuresOf(table: Table, names: readonly string[], ordered: CategoryOrders = {}): Feature[] {
  for (const name of Object.keys(ordered)) {
    columnOf(table, name, 'option "ordered"');
    if (names.includes(name)) continue;
    throw new InputError(`Option "ordered" names ${show(name)}, which is not a covariate. Leave it out.`);
  }

  return names.map((name) => {
    const column = columnOf(table, name);
    const { type } = column;
    if (Object.hasOwn(ordered, name)) return orderedFeature(name, column, ordered[name]);
    if (type !== "category") return featureFrom({ name, type, labels: [] }, column.values);

    const labels = distinctValues(column).map((stored) => decode(column, stored) as string);
    return featureFrom({ name, type, labels }, recode(column, labels));
  });
}

/** A category whose values are ranked as `labels` lists them. Some of those may occur in no row. */
function orderedFeature(name: string, column: Column, labels: readonly string[]): Feature {
  const { type } = column;
  if (type !== "category") {
    throw new InputError(
      `Option "ordered" names ${show(name)}, which holds ${
        TYPE_NOUNS[type]
      } and so has an order. Leave it out.`,
    );
  }
  const repeated = labels.find((label, k) => labels.indexOf(label) < k);
  if (repeated !== undefined) {
    throw new InputError(`Option "ordered" lists ${show(repeated)} twice for ${show(name)}. List it once.`);
  }

  const values = recode(column, labels);
  const row = values.indexOf(-1);
  if (row >= 0) {
    throw new InputError(
      `${show(name)} holds ${
        show(decode(column, column.values[row]))
      }, which option "ordered" does not list. ` +
        "List every value, from the lowest to the highest.",
    );
  }
  return { ...featureFrom({ name, type, labels }, values), isOrdered: true };
}

/** A feature with the given values. */
export function featureFrom(
  { name, type, labels }: Pick<Feature, "name" | "type" | "labels">,
  values: Float64Array,
): Feature {
  const levels = type === "category" ? Float64Array.from(labels.keys()) : distinctOf(values);
  const bins = positionsIn(levels, values);
  return { name, type, values, levels, labels, bins, hasMissing: bins.includes(levels.length) };
}

/** The values that occur, ascending. NaN sorts last, and is left out. */
function distinctOf(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  let count = 0;
  let last = NaN;
  for (let i = 0, n = sorted.length; i < n; i++) {
    const value = sorted[i];
    if (value === last) continue;
    if (Number.isNaN(value)) break;
    sorted[count++] = value;
    last = value;
  }
  return sorted.slice(0, count);
}

/** A feature whose row i holds what `rows[i]` held. */
export function rearranged(feature: Feature, rows: Int32Array): Feature {
  const bins = binsFor(feature.levels.length, rows.length);
  for (let i = 0; i < rows.length; i++) bins[i] = feature.bins[rows[i]];
  return { ...feature, values: gather(feature.values, rows), bins };
}

function binsFor(levelCount: number, rowCount: number): RowBins {
  return levelCount < 2 ** 16 ? new Uint16Array(rowCount) : new Int32Array(rowCount);
}

/** NaN lands past the last level. */
function positionsIn(levels: Float64Array, values: Float64Array): RowBins {
  const bins = binsFor(levels.length, values.length);
  for (let row = 0; row < values.length; row++) {
    bins[row] = Number.isNaN(values[row]) ? levels.length : countBelow(levels, values[row]);
  }
  return bins;
}

/** Each row's position among `labels`: NaN where it is missing, and −1 where its label is not among them. */
function recode({ values, levels }: Column, labels: readonly string[]): Float64Array {
  const positions = new Map(labels.map((label, k) => [label, k]));
  const codes = levels.map((level) => positions.get(level) ?? -1);
  return values.map((stored) => codes[stored] ?? NaN);
}

/** New rows' values of each feature, with categories coded as in training. */
export function valuesFor(
  features: readonly Pick<Feature, "name" | "type" | "labels">[],
  table: Table,
): Float64Array[] {
  return features.map(({ name, type, labels }) => {
    const column = columnOf(table, name, "a covariate of the model");
    if (column.values.every(Number.isNaN)) return column.values;
    if (column.type !== type) {
      throw new InputError(
        `${show(name)} holds ${TYPE_NOUNS[column.type]}, but the model was fitted to ${TYPE_NOUNS[type]}. ` +
          "Give it the same type.",
      );
    }
    if (type !== "category") return column.values;

    const values = recode(column, labels);
    const row = values.indexOf(-1);
    if (row < 0) return values;
    const unseen = decode(column, column.values[row]);
    throw new InputError(
      `${show(name)} is ${show(unseen)} in row ${row + 1}, a category that the model never saw. ` +
        `It knows ${showAll(labels, 10)}: use one of those, or make the value missing.`,
    );
  });
}

/** The warning, if one is due, that some features lack values. */
export function featureGapWarnings(features: readonly Feature[]): string[] {
  return gapWarnings(
    "Rows with a missing covariate are kept, and trees place them by a stand-in split or on the larger side",
    features.filter(({ hasMissing }) => hasMissing).map(({ name, values }) => [name, values]),
  );
}
