import { Association, type Significant } from "./association.ts";
import type { Builder } from "./cart.ts";
import type { Bag } from "./criteria.ts";
import type { Feature } from "./features.ts";
import type { Span } from "./histogram.ts";
import { SplitFinder } from "./split_finder.ts";
import { criterionFor, Exposure, type Target } from "./target.ts";
import type { Split } from "./tree.ts";

/** The splits of significant features, in their order, until there are `limit` of them. */
export function splitsOf(
  significant: readonly Significant[],
  limit: number,
  find: (feature: number) => Split | undefined,
): Split[] {
  const splits: Split[] = [];
  for (const { feature, p } of significant) {
    if (splits.length >= limit) break;
    const split = find(feature);
    if (split) splits.push({ ...split, p });
  }
  return splits;
}

/** Neither side may hold less than this share of a node. */
const MIN_SHARE = 0.01;

/**
 * Conditional inference trees (Hothorn, Hornik and Zeileis 2006): a permutation test chooses the feature, so
 * that one with many values has no advantage, and growth stops where none is significant.
 */
export class ConditionalInference implements Builder {
  readonly exposure: Exposure;
  readonly #association: Association;
  readonly #finder: SplitFinder;
  /** The outcome or, for a time to an event, the log-rank score. */
  readonly #y: Float64Array;

  constructor(
    features: readonly Feature[],
    private readonly target: Target,
    private readonly minSize: number,
    private readonly alpha: number,
  ) {
    this.exposure = new Exposure(target, false);
    this.#y = target.y.slice();
    this.#association = new Association(features, (target.classCount ?? 2) - 1);
    this.#finder = new SplitFinder(
      features,
      criterionFor({ y: this.#y, classCount: target.classCount }, this.exposure.values, "chi-square"),
    );
  }

  start(span: Span, bag: Bag): void {
    const { y, classCount, timeline } = this.target;
    const { scores } = this.#association;
    this.exposure.update(span, bag);

    for (const row of span.rows.subarray(span.from, span.to)) {
      this.#y[row] = timeline ? y[row] - this.exposure.values[row] : y[row];
      if (classCount === undefined) {
        scores[row] = this.#y[row];
        continue;
      }
      // An indicator for each class but the first.
      for (let c = 1; c < classCount; c++) scores[row * (classCount - 1) + c - 1] = Number(y[row] === c);
    }
  }

  best(span: Span, bag: Bag): Split | undefined {
    return this.ranked(span, bag, 1)[0];
  }

  ranked(span: Span, bag: Bag, limit: number): Split[] {
    const finder = this.#finder;
    if (!finder.load(span, bag)) return [];
    const minSize = Math.max(this.minSize, Math.ceil(MIN_SHARE * finder.criterion.totals[0]));
    return splitsOf(
      this.#association.significant(span, bag, this.alpha),
      limit,
      (feature) => finder.find(feature, minSize),
    );
  }
}
