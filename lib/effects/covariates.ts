// The covariates of a trial: which are quantities, and which only name something.
import { compareText } from "../data/column.ts";
import { isSiteName } from "../data/column_names.ts";
import type { Table } from "../data/table.ts";
import { showAll } from "../runtime/errors.ts";
import { coarsened, type Feature, featuresOf } from "../trees/features.ts";

/** One covariate. It is plain, so that it can be sent to a worker. */
export interface Covariate extends Feature {
  /** Whether its values have no order: categories, and numbers that are codes. */
  readonly isNominal: boolean;
}

const CODE_NAME = /[\W_](?:id|code)$/i;
const DATE_NAME = /date$|^date[\W_]/i;

/** Whether a column names where patients were treated, or is a code of some other kind. Only its name can tell. */
export function isSiteOrCode({ name, type, levels }: Feature): boolean {
  const isLabel = type === "category" ||
    (type === "number" && levels.length > 2 && levels.every(Number.isInteger));
  return isLabel && (isSiteName(name) || CODE_NAME.test(name));
}

/** Whether a column holds dates, or numbers that are named as one. */
export function isDate({ type, name }: Feature): boolean {
  return type === "date" || (type === "number" && DATE_NAME.test(name));
}

/** The covariates in alphabetical order, so that the order of the columns changes no result. `strata` are never quantities. */
export function covariatesOf(
  rows: Table,
  names: readonly string[],
  strata: readonly string[] = [],
): Covariate[] {
  const isStratum = ({ name, type, levels }: Feature) =>
    strata.includes(name) && type === "number" && levels.length > 2;
  return featuresOf(rows, names.toSorted(compareText))
    .map((feature) => ({
      ...feature,
      isNominal: feature.type === "category" || isSiteOrCode(feature) || isStratum(feature),
    }));
}

/** Says which numbers are taken as codes, and which dates as quantities. */
export function codeAndDateWarnings(covariates: readonly Covariate[]): string[] {
  const namesOf = (test: (covariate: Covariate) => boolean) =>
    covariates.filter(test).map(({ name }) => name);
  const codes = namesOf((covariate) => covariate.type === "number" && isSiteOrCode(covariate));
  const dates = namesOf(isDate);
  const warnings = [];
  if (codes.length > 0) {
    warnings.push(
      `By name, ${
        showAll(codes)
      } holds codes, not quantities. Tests and rules treat each code as a category, and ` +
        "only a forest cuts them in their order. If the numbers are quantities, rename the column.",
    );
  }
  if (dates.length > 0) {
    warnings.push(
      `${dates.length > 1 ? "Each of the dates" : "The date"} ${
        showAll(dates)
      } is cut as a quantity. A benefit that changes with the date tells of the trial's ` +
        'conduct, not of its patients: to leave it out, list it in option "ignore".',
    );
  }
  return warnings;
}

/** Models and tests tell this many of a covariate's categories apart, and pool the rest. */
const MAX_LEVELS = 30;

/** The values of its commonest categories, in their own order. */
export function commonestLevels({ levels, bins }: Covariate): number[] {
  const sizes = new Int32Array(levels.length + 1);
  for (const bin of bins) sizes[bin]++;
  const commonest = [...levels.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MAX_LEVELS);
  return commonest.sort((a, b) => a - b).map((bin) => levels[bin]);
}

/** With more categories, the best of all splits into two sets of pure noise beats the best cut of a real quantity. */
const MAX_SET_LEVELS = 10;

/** Whether a forest cuts a covariate's categories in their alphabetical order, rather than splitting them as sets. */
export function isCutInOrder({ type, levels }: Feature): boolean {
  return type === "category" && levels.length > MAX_SET_LEVELS;
}

/** The covariates as a forest sees them. Two categories can be parted in only one way, and a cut-off is the quickest. */
export function forestFeatures(covariates: readonly Covariate[]): Feature[] {
  return covariates.map((covariate) =>
    isCutInOrder(covariate) || covariate.levels.length === 2
      ? { ...covariate, type: "number", labels: [] }
      : coarsened(covariate)
  );
}
