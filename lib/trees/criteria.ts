// What makes a split good. Each criterion gives a group of rows a merit, and a split gains the merit of its
// two sides less that of their union.
import type { Feature } from "./features.ts";
import type { Contributions, Histogram, Span } from "./histogram.ts";

/** The rows that a tree is grown on. */
export interface Bag {
  /** How many times each row was drawn. Limits on size count these. */
  readonly counts: Float64Array;
  /** The rows' own weights. */
  readonly weights?: Float64Array;
}

/** Merits that differ by less than this share differ only by rounding, and the earlier split wins. */
export const TIE = 1e-12;

/**
 * What `load` returns for a node that no split can improve. It is a constant, since optimised code is thrown away
 * when it first meets a global that it has not seen read.
 */
const PURE = Infinity;

/** The base of every criterion. It holds the contributions of the node last loaded. */
export abstract class Criterion implements Contributions {
  readonly values: Float64Array;
  readonly totals: Float64Array;
  /** The gain of the boundary that `sweep` last returned. */
  gain = 0;
  /** Whether categories in the order of `key` are sure to contain the best split. */
  readonly isOrderable: boolean = true;
  readonly #low: Float64Array;
  readonly #high: Float64Array;

  constructor(readonly width: number, rowCount: number) {
    this.values = new Float64Array(width * rowCount);
    this.totals = new Float64Array(width);
    this.#low = new Float64Array(width);
    this.#high = new Float64Array(width);
  }

  /** Called before each tree of a forest, with all its rows. */
  start?(span: Span): void;

  /** Works out the contributions of a node's rows. Returns a gain too small to mean anything: Infinity if the node is pure. */
  abstract load(span: Span, bag: Bag): number;

  /** Sums the loaded node by the `index`th feature. */
  fill(histogram: Histogram, feature: Feature, _index: number, span: Span): void {
    histogram.fill(feature, span, this);
  }

  /** The merit of the rows with these sums; −Infinity if they may not form a node. */
  abstract merit(sums: Float64Array): number;

  /** What to order categories by, from the sums that start at `at`. */
  abstract key(sums: Float64Array, at: number): number;

  /** The merit of a split whose low side has these sums; −Infinity if a side is too small. */
  splitMerit(low: Float64Array, totals: Float64Array, minSize: number): number {
    if (low[0] < minSize || totals[0] - low[0] < minSize) return -Infinity;
    const high = this.#high;
    for (let c = 0; c < this.width; c++) high[c] = totals[c] - low[c];
    return this.merit(low) + this.merit(high);
  }

  /**
   * The position, among a histogram's bins, of the last on the low side of the best split; −1 if there is none.
   * Splits that gain no more than `floor` may be passed over.
   */
  sweep({ sums, bins, size, totals }: Histogram, minSize: number, _floor: number): number {
    const { width } = this;
    const low = this.#low;
    let best = -1;
    let bestMerit = -Infinity;
    for (let c = 0; c < width; c++) low[c] = 0;
    for (let k = 0; k < size - 1; k++) {
      for (let c = 0; c < width; c++) low[c] += sums[bins[k] * width + c];
      const merit = this.splitMerit(low, totals, minSize);
      if (merit > bestMerit && (best < 0 || merit - bestMerit > TIE * Math.abs(bestMerit))) {
        best = k;
        bestMerit = merit;
      }
    }
    this.gain = bestMerit - this.merit(totals);
    return best;
  }

  /** Sums the contributions of `length` rows. */
  protected total(length: number): void {
    const { values, totals, width } = this;
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (let i = 0; i < length; i++) sum += values[i * width + c];
      totals[c] = sum;
    }
  }
}

/** A criterion whose rows contribute a count and a value, and whose merit is (Σ value)² / Σ count. */
export abstract class PairCriterion extends Criterion {
  constructor(rowCount: number) {
    super(2, rowCount);
  }

  merit(sums: Float64Array): number {
    return sums[1] * sums[1] / sums[0];
  }

  key(sums: Float64Array, at: number): number {
    return sums[at + 1] / sums[at];
  }

  /**
   * The commonest sweep of all: the same answer as the general one, with no division in its loop.
   * With m of n rows on the low side, gain = n × (Σ over those m of (y − ȳ))² / (m (n − m)).
   * Two such fractions are compared by cross-multiplying.
   */
  override sweep({ sums, bins, size, totals }: Histogram, minSize: number, floor: number): number {
    const total = totals[0];
    const mean = totals[1] / total;

    // Starting from the floor, most features never take the branch, which is then well predicted.
    let best = -1;
    let bestNumerator = floor;
    let bestDenominator = total;
    let count = 0;
    let excess = 0;
    for (let k = 0, end = size - 1; k < end; k++) {
      const at = bins[k] << 1;
      const binSize = sums[at];
      count += binSize;
      excess += sums[at | 1] - mean * binSize;
      const numerator = excess * excess;
      const denominator = count * (total - count);
      if (!(numerator * bestDenominator > bestNumerator * denominator)) continue;
      if (this.isTooSmall(count, minSize)) continue;
      if (this.isTooSmall(total - count, minSize)) break;

      best = k;
      bestNumerator = numerator * (1 + TIE);
      bestDenominator = denominator;
    }
    this.gain = total * bestNumerator / bestDenominator;
    return best;
  }

  /** Whether a side with this count may not be a child. */
  protected isTooSmall(count: number, minSize: number): boolean {
    return count < minSize;
  }
}

/** The fall in the sum of squares (Breiman et al. 1984). For a 0/1 outcome, that is half the fall in Gini impurity. */
export class SquaredError extends PairCriterion {
  /** Contributions are the count, and that times the distance from the node's first value. */
  constructor(private readonly y: Float64Array) {
    super(y.length);
  }

  load({ rows, from, to }: Span, { counts }: Bag): number {
    const { values, totals, y } = this;
    const origin = y[rows[from]];
    let count = 0;
    let sum = 0;
    let squares = 0;
    for (let i = from, at = 0; i < to; i++, at += 2) {
      const drawn = counts[rows[i]];
      const distance = y[rows[i]] - origin;
      const weighted = drawn * distance;
      values[at] = drawn;
      values[at + 1] = weighted;
      count += drawn;
      sum += weighted;
      squares += weighted * distance;
    }

    totals[0] = count;
    totals[1] = sum;
    return squares > 0 ? TIE * squares : PURE;
  }
}

/** The same, where rows have weights: merit = (Σ w y)² / Σ w. */
export class WeightedSquaredError extends Criterion {
  /** Contributions are the count, the weighted distance from the node's first value, and the weight. */
  constructor(private readonly y: Float64Array, private readonly weights: Float64Array) {
    super(3, y.length);
  }

  load({ rows, from, to }: Span, { counts }: Bag): number {
    const { values, weights, y } = this;
    const origin = y[rows[from]];
    let squares = 0;
    for (let i = from, at = 0; i < to; i++, at += 3) {
      const row = rows[i];
      const weight = counts[row] * weights[row];
      const distance = y[row] - origin;
      values[at] = counts[row];
      values[at + 1] = weight * distance;
      values[at + 2] = weight;
      squares += weight * distance * distance;
    }
    this.total(to - from);
    return squares > 0 ? TIE * squares : PURE;
  }

  merit(sums: Float64Array): number {
    return sums[1] * sums[1] / sums[2];
  }

  key(sums: Float64Array, at: number): number {
    return sums[at + 1] / sums[at + 2];
  }
}

/** How mixed a node's classes are. `"chi-square"` is Pearson's statistic for the table of sides by classes. */
export type Impurity = "gini" | "information" | "chi-square";

/**
 * The fall in the impurity of classes 0, 1, …. Contributions are the count, and then the weight of each class.
 * With weights wₖ in a group, w their sum, and Wₖ those in the whole node, the merit is Σ wₖ² / w for Gini's
 * impurity, Σ wₖ ln(wₖ / w) for information, and Σ wₖ² / (w Wₖ) for chi-square.
 */
export class ClassImpurity extends Criterion {
  override readonly isOrderable: boolean;
  /** Where the node's commonest class stands among the sums. */
  #commonest = 1;

  constructor(private readonly y: Float64Array, classCount: number, private readonly impurity: Impurity) {
    super(1 + classCount, y.length);
    this.isOrderable = classCount === 2;
  }

  load({ rows, from, to }: Span, { counts, weights }: Bag): number {
    const { values, totals, width, y } = this;
    for (let i = from, at = 0; i < to; i++, at += width) {
      const row = rows[i];
      values[at] = counts[row];
      for (let c = 1; c < width; c++) values[at + c] = 0;
      values[at + 1 + y[row]] = weights ? counts[row] * weights[row] : counts[row];
    }
    this.total(to - from);

    let present = 0;
    this.#commonest = 1;
    for (let c = 1; c < width; c++) {
      present += Number(totals[c] > 0);
      if (totals[c] > totals[this.#commonest]) this.#commonest = c;
    }
    return present > 1 ? TIE * (this.impurity === "chi-square" ? 1 : totals[this.#commonest]) : PURE;
  }

  merit(sums: Float64Array): number {
    const { width, impurity, totals } = this;
    let weight = 0;
    let sum = 0;
    for (let c = 1; c < width; c++) weight += sums[c];
    for (let c = 1; c < width; c++) {
      const classWeight = sums[c];
      if (classWeight <= 0) continue;
      sum += impurity === "information"
        ? classWeight * Math.log(classWeight / weight)
        : classWeight * classWeight / (impurity === "gini" ? weight : weight * totals[c]);
    }
    return sum;
  }

  key(sums: Float64Array, at: number): number {
    let weight = 0;
    for (let c = 1; c < this.width; c++) weight += sums[at + c];
    return sums[at + this.#commonest] / weight;
  }
}

/** A fall in deviance of less than this for each event is taken for rounding. */
const NEGLIGIBLE_PER_EVENT = 1e3 * TIE;

/**
 * Half the fall in the deviance of a constant event rate: merit = events × ln(events / exposure) (LeBlanc and
 * Crowley 1992). Contributions are the count, the events and the exposure.
 */
export class PoissonDeviance extends Criterion {
  constructor(private readonly events: Float64Array, private readonly exposure: Float64Array) {
    super(3, events.length);
  }

  load({ rows, from, to }: Span, { counts, weights }: Bag): number {
    const { values, events, exposure } = this;
    for (let i = from, at = 0; i < to; i++, at += 3) {
      const row = rows[i];
      const weight = weights ? counts[row] * weights[row] : counts[row];
      values[at] = counts[row];
      values[at + 1] = weight * events[row];
      values[at + 2] = weight * exposure[row];
    }
    this.total(to - from);
    const eventCount = this.totals[1];
    return eventCount > 0 ? NEGLIGIBLE_PER_EVENT * eventCount : PURE;
  }

  merit(sums: Float64Array): number {
    const events = sums[1];
    const exposure = sums[2];
    return events > 0 && exposure > 0 ? events * Math.log(events / exposure) : 0;
  }

  key(sums: Float64Array, at: number): number {
    const exposure = sums[at + 2];
    return exposure > 0 ? sums[at + 1] / exposure : 0;
  }
}
