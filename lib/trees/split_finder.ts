import { type Bag, type Criterion, TIE } from "./criteria.ts";
import { cutBetween, type Feature, isNominal } from "./features.ts";
import { Histogram, type Span } from "./histogram.ts";
import { HIGH, LOW, type Split, UNKNOWN } from "./tree.ts";

/** With more categories than this, and more than two classes, not every subset is tried. */
export const MAX_SUBSET_LEVELS = 12;

/** Finds the best split of a node on one feature at a time, among the rows in which that is not missing. */
export class SplitFinder {
  readonly #histogram: Histogram;
  readonly #low: Float64Array;
  readonly #keys: Float64Array;
  #span: Span = { rows: new Int32Array(0), from: 0, to: 0 };
  /** A gain that a split of the loaded node must exceed. */
  negligible = Infinity;

  constructor(private readonly features: readonly Feature[], readonly criterion: Criterion) {
    this.#histogram = new Histogram(features, criterion.width);
    this.#low = new Float64Array(criterion.width);
    this.#keys = new Float64Array(
      features.reduce((most, { labels }) => Math.max(most, labels.length), 0),
    );
  }

  /** Turns to a node. False if it is pure. */
  load(span: Span, bag: Bag): boolean {
    this.#span = span;
    this.negligible = this.criterion.load(span, bag);
    return this.negligible < Infinity;
  }

  /** Whether the feature last tried had fewer than two values in the node. */
  get wasConstant(): boolean {
    return this.#histogram.size < 2;
  }

  /** The best split on a feature, if it gains more than `floor`. */
  find(index: number, minSize: number, floor = 0): Split | undefined {
    const { criterion } = this;
    const histogram = this.#histogram;
    const feature = this.features[index];
    criterion.fill(histogram, feature, index, this.#span);
    const { bins, size } = histogram;
    if (size < 2) return undefined;

    const isCategory = isNominal(feature);
    if (isCategory) this.#orderCategories();
    const last = isCategory && !criterion.isOrderable && size <= MAX_SUBSET_LEVELS
      ? this.#trySubsets(minSize)
      : criterion.sweep(histogram, minSize, floor);
    const { gain } = criterion;
    if (last < 0 || !(gain > floor + this.negligible)) return undefined;

    if (!isCategory) {
      return {
        feature: index,
        cut: cutBetween(feature, bins[last], bins[last + 1]),
        sides: undefined,
        gain,
      };
    }

    const sides = new Uint8Array(feature.levels.length).fill(UNKNOWN);
    for (let k = 0; k < size; k++) sides[bins[k]] = k <= last ? LOW : HIGH;
    return { feature: index, cut: NaN, sides, gain };
  }

  /** In order of their mean outcome, the best subset of categories is a run from the start (Breiman et al. 1984). */
  #orderCategories(): void {
    const { bins, size, sums, width } = this.#histogram;
    const keys = this.#keys;
    for (let k = 0; k < size; k++) keys[bins[k]] = this.criterion.key(sums, bins[k] * width);
    if (size > 2) bins.subarray(0, size).sort((a, b) => keys[a] - keys[b] || a - b);
  }

  /**
   * Visits every subset by a Gray code, in which each step moves one category in or out. Puts the best subset at
   * the start of the bins, and returns the position of its last.
   */
  #trySubsets(minSize: number): number {
    const { criterion } = this;
    const { bins, size, sums, totals, width } = this.#histogram;
    const low = this.#low.fill(0);
    let best = 0;
    let bestMerit = -Infinity;
    for (let step = 1; step < 1 << (size - 1); step++) {
      const subset = step ^ (step >> 1);
      // The category that moves is the one at the step's lowest set bit.
      const k = 31 - Math.clz32(step & -step);
      const sign = (subset >> k) & 1 ? 1 : -1;
      for (let c = 0; c < width; c++) low[c] += sign * sums[bins[k] * width + c];
      const merit = criterion.splitMerit(low, totals, minSize);
      if (merit > bestMerit && (best === 0 || merit - bestMerit > TIE * Math.abs(bestMerit))) {
        best = subset;
        bestMerit = merit;
      }
    }
    criterion.gain = bestMerit - criterion.merit(totals);

    let count = 0;
    for (let k = 0; k < size; k++) {
      if (((best >> k) & 1) === 0) continue;
      const bin = bins[k];
      bins[k] = bins[count];
      bins[count++] = bin;
    }
    return count - 1;
  }
}
