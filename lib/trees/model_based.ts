import { midpoint } from "../numeric/cutoff.ts";
import { gather } from "../numeric/rows.ts";
import { InputError, show } from "../runtime/errors.ts";
import { Association } from "./association.ts";
import type { Builder } from "./cart.ts";
import { splitsOf } from "./conditional.ts";
import type { Bag } from "./criteria.ts";
import { type Feature, isNominal } from "./features.ts";
import type { Span } from "./histogram.ts";
import { NodeModel } from "./node_model.ts";
import { MAX_SUBSET_LEVELS, SplitFinder } from "./split_finder.ts";
import { criterionFor, Exposure, type Target } from "./target.ts";
import { HIGH, LOW, sideOf, type Split, type Test, UNKNOWN } from "./tree.ts";

/**
 * Model-based partitioning (Zeileis, Hothorn and Hornik 2008): fit a model, find the feature along which its
 * parameters are least stable, and split where two models fit best.
 */
export class ModelBased implements Builder {
  readonly exposure: Exposure;
  readonly #association: Association;
  /** A model with only an intercept has a closed form, and so a criterion. */
  readonly #finder: SplitFinder | undefined;

  /** `x` is the model matrix, its intercept first. */
  constructor(
    private readonly features: readonly Feature[],
    private readonly target: Target,
    private readonly x: readonly Float64Array[],
    private readonly minSize: number,
    private readonly alpha: number,
  ) {
    this.exposure = new Exposure(target, true);
    this.#association = new Association(features, x.length);
    if (x.length === 1) {
      this.#finder = new SplitFinder(features, criterionFor(target, this.exposure.values, "information"));
    }
  }

  start(span: Span, bag: Bag): void {
    this.exposure.update(span, bag);
  }

  best(span: Span, bag: Bag): Split | undefined {
    return this.ranked(span, bag, 1)[0];
  }

  ranked(span: Span, bag: Bag, limit: number): Split[] {
    const { x, target, minSize } = this;
    const { scores } = this.#association;
    const finder = this.#finder;
    const rows = span.rows.subarray(span.from, span.to);
    // Rows that all had the event still differ in when they had it.
    const first = target.y[rows[0]];
    const isPure = rows.every((row) => target.y[row] === first) && !(target.timeline && first === 1);
    if (isPure) return [];

    // Under a canonical link, a row's score for coefficient j is (y − μ) xⱼ.
    const model = new NodeModel(x, target, this.exposure.values, rows, gather(bag.counts, rows));
    const means = model.means(model.regression.fit.coefficients);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const residual = target.y[row] - means[i];
      for (let j = 0; j < x.length; j++) scores[row * x.length + j] = residual * x[j][row];
    }

    finder?.load(span, bag);
    const significant = this.#association.significant(span, bag, this.alpha, minSize);
    const find = (feature: number) =>
      finder ? finder.find(feature, minSize) : this.#refitEverySplit(feature, rows, model);

    // Where the least stable feature has no split of the least size, the node is a leaf: no other takes its place.
    const chosen = splitsOf(significant.slice(0, 1), limit, find);
    return chosen.length === 0 ? [] : [...chosen, ...splitsOf(significant.slice(1), limit - 1, find)];
  }

  /** The split with the greatest gain = the node's deviance − the deviances of a model on each side. */
  #refitEverySplit(feature: number, rows: Int32Array, model: NodeModel): Split | undefined {
    const values = gather(this.features[feature].values, rows);
    const { counts } = model;
    const lowCounts = new Float64Array(rows.length);
    const highCounts = new Float64Array(rows.length);
    const whole = model.deviance(counts.map((count, i) => Number.isNaN(values[i]) ? 0 : count));

    let best: Split | undefined;
    for (const test of this.#testsOf(feature, values)) {
      let lowSize = 0;
      let highSize = 0;
      for (let i = 0; i < rows.length; i++) {
        const side = sideOf(test, values[i]);
        lowCounts[i] = side === LOW ? counts[i] : 0;
        highCounts[i] = side === HIGH ? counts[i] : 0;
        lowSize += lowCounts[i];
        highSize += highCounts[i];
      }
      if (Math.min(lowSize, highSize) < this.minSize) continue;

      const gain = whole - model.deviance(lowCounts) - model.deviance(highCounts);
      if (gain > (best?.gain ?? 0)) best = { ...test, gain };
    }
    return best;
  }

  /** Every cut-off between the values present or, for a category, every way to divide them in two. */
  #testsOf(feature: number, values: Float64Array): Test[] {
    const { name, levels } = this.features[feature];
    const present = new Float64Array(new Set(values)).filter((value) => !Number.isNaN(value)).sort();
    if (!isNominal(this.features[feature])) {
      return Array.from(present.subarray(1), (value, k) => ({ feature, cut: midpoint(present[k], value) }));
    }
    if (present.length > MAX_SUBSET_LEVELS) {
      throw new InputError(
        `${show(name)} has over ${MAX_SUBSET_LEVELS} categories, ` +
          "too many to refit a model for each subset. Merge some, or leave it out.",
      );
    }
    return Array.from({ length: 2 ** (present.length - 1) - 1 }, (_, subset) => {
      const sides = new Uint8Array(levels.length).fill(UNKNOWN);
      for (let k = 0; k < present.length; k++) sides[present[k]] = ((subset + 1) >> k) & 1 ? LOW : HIGH;
      return { feature, cut: NaN, sides };
    });
  }
}
