import { hasUnequalChances } from "../../effects/design.ts";
import type { Residuals } from "../../effects/scores.ts";
import { dot } from "../../numeric/linear.ts";
import { type Bag, PairCriterion, TIE } from "../../trees/criteria.ts";
import type { Feature } from "../../trees/features.ts";
import type { Histogram, Span } from "../../trees/histogram.ts";
import { ArmSums, BIN_WIDTH, binCountOf, MAX_BINS } from "./arm_sums.ts";

/** A child must hold at least this share of its parent, as in grf. */
const MIN_SHARE = 0.05;

/**
 * What a treated row adds to its count of 1. The fraction of a sum of counts then tells how many were treated, and is
 * too small to matter in a gain.
 */
const PER_TREATED = 2 ** -26;

/**
 * How much a split separates effects (Athey, Tibshirani and Wager 2019, section 2.3). With the arm w and the residual
 * r centred in the node, and τ the slope of r on w there, a row's influence on τ is w (r − τ w). A split is worth the
 * fall in the sum of squares of those influences.
 */
export class EffectSpread extends PairCriterion {
  /** `minPerArm` is the fewest rows of either arm in a child. */
  constructor(private readonly data: Residuals, private readonly minPerArm: number) {
    super(data.residual.length);
  }

  load({ rows, from, to }: Span, _: Bag): number {
    const { values, totals, data: { treated, propensity, residual } } = this;
    const size = to - from;
    let treatedCount = 0;
    let sumW = 0;
    let sumR = 0;
    let sumWr = 0;
    let sumWw = 0;
    for (let i = from; i < to; i++) {
      const row = rows[i];
      const w = treated[row] - propensity[row];
      treatedCount += treated[row];
      sumW += w;
      sumR += residual[row];
      sumWr += w * residual[row];
      sumWw += w * w;
    }
    if (!this.canSplit(size, treatedCount)) return Infinity;

    const meanW = sumW / size;
    const meanR = sumR / size;
    const effect = (sumWr - sumW * meanR) / (sumWw - sumW * meanW);
    let sum = 0;
    let squares = 0;
    for (let i = from, at = 0; i < to; i++, at += 2) {
      const row = rows[i];
      const w = treated[row] - propensity[row] - meanW;
      const influence = w * (residual[row] - meanR - effect * w);
      values[at] = 1 + PER_TREATED * treated[row];
      values[at + 1] = influence;
      sum += influence;
      squares += influence * influence;
    }
    totals[0] = size + PER_TREATED * treatedCount;
    totals[1] = sum;
    return squares > 0 ? TIE * squares : Infinity;
  }

  /** Whether a node has enough of each arm for two children. */
  protected canSplit(size: number, treatedCount: number): boolean {
    return Math.min(treatedCount, size - treatedCount) >= 2 * this.minPerArm;
  }

  protected override isTooSmall(counts: number): boolean {
    const count = Math.floor(counts);
    const treated = (counts - count) / PER_TREATED;
    return count < MIN_SHARE * Math.floor(this.totals[0]) ||
      Math.min(treated, count - treated) < this.minPerArm;
  }
}

/** A node is summed by arm if it has this many rows for each bin of an average feature. */
const MIN_ROWS_PER_BIN = 4;

/**
 * The same, where all rows have one propensity. With s the node's share treated, a row's influence is then its distance
 * from its arm's mean, times 1 − s if treated and −s if not. So a large node needs only the arms' sums in each bin.
 */
export class SpreadFromSums extends EffectSpread {
  readonly #armSums: ArmSums;
  readonly #minRows: number;
  /** The loaded node's sums, if it is large; its share treated; and its arms' means. */
  #sums: Float64Array | undefined;
  #share = NaN;
  #controlMean = NaN;
  #treatedMean = NaN;
  /** Sums that come by subtraction carry the rounding of the root's. */
  readonly #negligible: number;

  constructor(data: Residuals, minPerArm: number, features: readonly Feature[]) {
    super(data, minPerArm);
    this.#negligible = TIE * dot(data.residual, data.residual, data.residual.length);
    this.#armSums = new ArmSums(features, data);
    this.#minRows = MIN_ROWS_PER_BIN * binCountOf(features) / features.length;
  }

  override start(span: Span): void {
    if (span.to - span.from >= this.#minRows) this.#armSums.start(span);
  }

  override load(span: Span, bag: Bag): number {
    this.#sums = undefined;
    const size = span.to - span.from;
    if (size < this.#minRows) return super.load(span, bag);

    // Every row is in one bin of the first feature.
    const sums = this.#armSums.of(span);
    let treatedCount = 0;
    let controlSum = 0;
    let treatedSum = 0;
    for (let at = 0; at < this.#armSums.starts[1]; at += BIN_WIDTH) {
      controlSum += sums[at + 1];
      treatedCount += sums[at + 2];
      treatedSum += sums[at + 3];
    }
    if (!this.canSplit(size, treatedCount)) return Infinity;

    this.#sums = sums;
    this.#share = treatedCount / size;
    this.#controlMean = controlSum / (size - treatedCount);
    this.#treatedMean = treatedSum / treatedCount;
    this.totals[0] = size + PER_TREATED * treatedCount;
    this.totals[1] = 0;
    return this.#negligible;
  }

  override fill(histogram: Histogram, feature: Feature, index: number, span: Span): void {
    const sums = this.#sums;
    if (!sums) return super.fill(histogram, feature, index, span);

    const share = this.#share;
    const controlMean = this.#controlMean;
    const treatedMean = this.#treatedMean;
    const { starts } = this.#armSums;
    const pairs = histogram.emptied();
    for (let at = starts[index], end = starts[index + 1], pair = 0; at < end; at += BIN_WIDTH, pair += 2) {
      const controls = sums[at];
      const treated = sums[at | 2];
      const count = controls + (1 + PER_TREATED) * treated;
      const controlExcess = sums[at | 1] - controls * controlMean;
      const treatedExcess = sums[at | 3] - treated * treatedMean;
      pairs[pair] = count;
      // A bin that subtraction emptied may keep some rounding error, which must not stay in the histogram.
      pairs[pair | 1] = +(count > 0) * ((1 - share) * treatedExcess - share * controlExcess);
    }
    histogram.listAll(feature, this.totals);
  }
}

/** The quicker of the two. Sums by arm cover every feature, which pays only if most are tried at each node. */
export function effectCriterion(
  data: Residuals,
  minPerArm: number,
  features: readonly Feature[],
  mtry: number,
): EffectSpread {
  return !hasUnequalChances(data) && 2 * mtry >= features.length && binCountOf(features) <= MAX_BINS
    ? new SpreadFromSums(data, minPerArm, features)
    : new EffectSpread(data, minPerArm);
}
