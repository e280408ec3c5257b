// The first split of a tree on one candidate.
import { type Rule, ruleOf } from "../../data/rules/rule.ts";
import { sequence } from "../../numeric/rows.ts";
import { SquaredError } from "../../trees/criteria.ts";
import type { Feature } from "../../trees/features.ts";
import type { Span } from "../../trees/histogram.ts";
import { SplitFinder } from "../../trees/split_finder.ts";
import { criterionFor, Exposure } from "../../trees/target.ts";
import type { Response } from "./setup.ts";

/** Finds cut-offs, for one set of rows at a time. */
export class CutoffFinder {
  readonly #order: Int32Array;
  readonly #span: Span;
  readonly #exposure: Exposure;
  readonly #splits: SplitFinder;
  /** For a split on the interaction: values whose mean rises with the treatment's effect. */
  readonly #contrasts: Float64Array | undefined;
  #canSplit = false;

  constructor(
    features: readonly Feature[],
    private readonly response: Response,
    private readonly minSize: number,
    isInteraction = false,
  ) {
    const { outcome: { y }, timeline } = response;
    const target = { y, timeline };
    this.#order = timeline?.order ?? sequence(y.length);
    this.#exposure = new Exposure(target, true);
    this.#contrasts = isInteraction ? new Float64Array(y.length) : undefined;
    const criterion = this.#contrasts
      ? new SquaredError(this.#contrasts)
      : criterionFor(target, this.#exposure.values);
    this.#splits = new SplitFinder(features, criterion);
    this.#span = { rows: new Int32Array(y.length), from: 0, to: 0 };
  }

  /** Turns to the rows whose count is 1. */
  load(counts: Float64Array): void {
    const span = this.#span;
    const bag = { counts };
    span.to = 0;
    for (const row of this.#order) {
      if (counts[row] > 0) span.rows[span.to++] = row;
    }
    this.#canSplit = span.to >= 2 * this.minSize;
    if (!this.#canSplit) return;

    this.#exposure.update(span, bag);
    if (this.#contrasts) this.#writeContrasts(this.#contrasts);
    this.#canSplit = this.#splits.load(span, bag);
  }

  /** A feature's cut-off, or NaN if no split leaves enough rows on each side. */
  cutoff(feature: number): number {
    return this.#canSplit ? this.#splits.find(feature, this.minSize)?.cut ?? NaN : NaN;
  }

  /**
   * Each row's residual within its arm (for survival, the martingale residual), times the centred arm:
   * (y − exposure × the arm's rate) × (treated − the share treated). Except for survival, every exposure is 1.
   */
  #writeContrasts(contrasts: Float64Array): void {
    const { outcome: { y }, timeline } = this.response;
    const treated = this.response.treated as Float64Array;
    const rows = this.#span.rows.subarray(0, this.#span.to);
    const exposure = (row: number) => timeline ? this.#exposure.values[row] : 1;

    const observed = [0, 0];
    const exposed = [0, 0];
    let treatedShare = 0;
    for (const row of rows) {
      observed[treated[row]] += y[row];
      exposed[treated[row]] += exposure(row);
      treatedShare += treated[row] / rows.length;
    }

    const rates = observed.map((sum, arm) => sum / exposed[arm] || 0);
    for (const row of rows) {
      contrasts[row] = (y[row] - exposure(row) * rates[treated[row]]) * (treated[row] - treatedShare);
    }
  }
}

/** 1 at or above a cut-off, and 0 below it; with no cut-off, the values themselves. */
export function dichotomise(values: Float64Array, cutoff: number | null): Float64Array {
  return cutoff === null
    ? values
    : values.map((value) => Number.isNaN(value) ? NaN : Number(value >= cutoff));
}

/** The rule that a column is at or above a cut-off. */
export function cutoffRule(column: string, cutoff: number): Rule {
  return ruleOf([{ column, operator: ">=", value: cutoff }]);
}

/** The fewest significant digits in a label. */
const MIN_DIGITS = 4;
/** This many tell any two doubles apart, so rounding to them changes nothing. */
const EXACT_DIGITS = 17;

/** That rule as text, in as few digits from four as select the same rows. */
export function cutoffLabel({ name, levels }: Feature, cutoff: number): string {
  const next = levels.findIndex((level) => level >= cutoff);
  for (let digits = MIN_DIGITS; digits < EXACT_DIGITS; digits++) {
    const rounded = Number(cutoff.toPrecision(digits));
    if (rounded > levels[next - 1] && rounded <= levels[next]) return String(cutoffRule(name, rounded));
  }
  return String(cutoffRule(name, cutoff));
}
