// The columns of an additive model of the covariates: a smooth curve for each quantity, and a level for each category.
import { addScaled, dot } from "../numeric/linear.ts";
import { clamp } from "../numeric/polyline.ts";
import { quantileOf } from "../numeric/quantile.ts";
import { meanOf } from "../numeric/sums.ts";
import { throwIfStopped } from "../runtime/stop.ts";
import { Basis } from "../stats/regression/basis.ts";
import { naturalSpline } from "../stats/splines/natural.ts";
import { commonestLevels, type Covariate } from "./covariates.ts";

/** A fit costs the cube of its columns, and needs several rows for each. */
const MAX_COLUMNS = 250;
const ROWS_PER_COLUMN = 3;
/** Beyond the outermost half per cent a curve is level, so that one wild value cannot steer it. */
const TRIMMED = 0.005;
/** The quantiles at which a spline has its knots. */
const KNOTS = [0.02, 0.2, 0.5, 0.8, 0.98];

/** How one covariate becomes raw columns: an indicator of each of some values, or a trend and its bends. */
export type Expansion =
  & { readonly hasMissing: boolean }
  & (
    | { readonly values: readonly number[] }
    | {
      readonly ifMissing: number;
      readonly low: number;
      readonly high: number;
      readonly knots: readonly number[];
    }
  );

/** All that the columns are made from. It holds none of the trial's rows. */
export interface BasisRecipe {
  readonly expansions: readonly Expansion[];
  /** The mean of each covariate's raw columns. */
  readonly means: readonly (readonly number[])[];
  readonly groups: readonly Omit<Group, "columns">[];
}

/** Some orthonormal columns of one covariate, each a combination of its centred raw columns. */
interface Group {
  readonly covariate: number;
  readonly columns: readonly Float64Array[];
  readonly recipes: readonly Float64Array[];
}

/** The groups of columns that say most of an outcome, as many as there is room for. */
export class AdditiveBasis {
  /** Each group's columns in the trial's rows. They are orthonormal, and sum to zero. */
  readonly groups: readonly (readonly Float64Array[])[];
  readonly recipe: BasisRecipe;

  constructor(covariates: readonly Covariate[], y: Float64Array) {
    const ones = y.map(() => 1);
    const groups: Group[] = [];
    const expansions = covariates.map(expansionOf);
    const means: number[][] = [];
    for (const [covariate, expansion] of expansions.entries()) {
      const raw = expand(expansion, covariates[covariate].values);
      const basis = new Basis(raw, ones, true);
      const recipeOf = (k: number) =>
        basis.restore(Float64Array.from(basis.kept, (_, other) => Number(other === k)));
      means.push(raw.map(meanOf));
      for (
        const members of Map.groupBy(basis.kept.keys(), (k) => groupOf(expansion, basis.kept[k])).values()
      ) {
        groups.push({
          covariate,
          columns: members.map((k) => basis.columns[k]),
          recipes: members.map(recipeOf),
        });
      }
    }
    const kept = strongestGroups(groups, y);
    this.groups = kept.map(({ columns }) => columns);
    this.recipe = {
      expansions,
      means,
      groups: kept.map(({ covariate, recipes }) => ({ covariate, recipes })),
    };
  }

  /** The same columns, group after group, for any patients. `values` holds each covariate's. */
  columnsFor(values: readonly Float64Array[]): Float64Array[] {
    return columnsByRecipe(this.recipe, values);
  }
}

/** The columns of a recipe, group after group. */
export function columnsByRecipe(
  { expansions, means, groups }: BasisRecipe,
  values: readonly Float64Array[],
): Float64Array[] {
  const rowCount = values[0].length;
  const centredColumns = new Map<number, Float64Array[]>();
  return groups.flatMap(({ covariate, recipes }) => {
    const centred = centredColumns.get(covariate) ?? expand(expansions[covariate], values[covariate])
      .map((column, j) => column.map((value) => value - means[covariate][j]));
    centredColumns.set(covariate, centred);
    return recipes.map((recipe) => {
      const column = new Float64Array(rowCount);
      for (const [j, weight] of recipe.entries()) addScaled(column, weight, centred[j], rowCount);
      return column;
    });
  });
}

function expansionOf(covariate: Covariate): Expansion {
  const { values, levels, hasMissing, isNominal } = covariate;
  if (isNominal || levels.length === 0) return { hasMissing, values: commonestLevels(covariate) };

  const known = values.filter((value) => !Number.isNaN(value));
  const trimmed = [quantileOf(known, TRIMMED), quantileOf(known, 1 - TRIMMED)];
  const [low, high] = trimmed[0] < trimmed[1] ? trimmed : [levels[0], levels[levels.length - 1]];
  const knots = levels.length > 2 ? [...new Set(KNOTS.map((share) => quantileOf(known, share)))] : [];
  return { hasMissing, ifMissing: meanOf(known), low, high, knots };
}

/** A covariate's raw columns, for any values of it. */
export function expand(expansion: Expansion, x: Float64Array): Float64Array[] {
  throwIfStopped();
  const gaps = expansion.hasMissing ? [x.map((value) => Number(Number.isNaN(value)))] : [];
  if ("values" in expansion) {
    return [...expansion.values.map((level) => x.map((value) => Number(value === level))), ...gaps];
  }
  const { ifMissing, low, high, knots } = expansion;
  const filled = x.map((value) => Number.isNaN(value) ? ifMissing : clamp(value, low, high));
  return [...gaps, filled, ...naturalSpline(filled, knots)];
}

/** Columns of one group share a penalty. A category has one. A quantity has up to three: whether it is missing, its trend, and its bends. */
function groupOf(expansion: Expansion, column: number): string {
  if ("values" in expansion) return "categories";
  const firstColumns = expansion.hasMissing ? ["missing", "trend"] : ["trend"];
  return firstColumns[column] ?? "bends";
}

/** A group's strength is the mean sum of squares that one of its columns explains. */
function strongestGroups(groups: readonly Group[], y: Float64Array): Group[] {
  const ranked = groups
    .map((group) => ({
      group,
      strength: meanOf(group.columns.map((column) => dot(column, y, y.length) ** 2)),
    }))
    .sort((a, b) => b.strength - a.strength);
  const kept: Group[] = [];
  let room = Math.min(MAX_COLUMNS, y.length / ROWS_PER_COLUMN);
  for (const { group } of ranked) {
    room -= group.columns.length;
    if (room < 0) break;
    kept.push(group);
  }
  return kept;
}
