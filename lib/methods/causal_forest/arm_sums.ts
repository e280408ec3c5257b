// Each arm's count and sum of residuals in every bin of every feature, for one node after another.
//
// These do not depend on the node. So only the smaller child of a split is summed, and the larger is what remains of
// the parent, as in LightGBM. Causal trees are lopsided, which leaves few rows to sum.
import type { Residuals } from "../../effects/scores.ts";
import { addScaled } from "../../numeric/linear.ts";
import type { Feature } from "../../trees/features.ts";
import type { Span } from "../../trees/histogram.ts";

/** A bin holds the controls' count and sum, and then those of the treated. */
export const BIN_WIDTH = 4;

/** The most bins in all. The place of each sum then takes two bytes, and a deep tree little memory. */
export const MAX_BINS = 2 ** 16 / BIN_WIDTH;

/** The bins of all features. Missing values have one of their own. */
export function binCountOf(features: readonly Feature[]): number {
  return features.reduce((count, { levels }) => count + levels.length + 1, 0);
}

/** The sums of a stretch of a tree's rows. */
interface Stretch {
  from: number;
  to: number;
  sums: Float64Array;
}

/** It follows a tree that is grown depth first, the low child before the high. */
export class ArmSums {
  /** Where each feature's bins start among the sums, and last where all end. */
  readonly starts: Int32Array;
  /** For each row, and within it for each feature, the place of the count that it adds to. */
  readonly #places: Uint16Array;
  /** The stretches that are yet to be visited, the next on top. Those above `#top` are kept for their arrays. */
  readonly #stack: Stretch[] = [];
  #top = 0;

  constructor(features: readonly Feature[], private readonly data: Residuals) {
    const { treated } = data;
    this.starts = new Int32Array(features.length + 1);
    this.#places = new Uint16Array(features.length * treated.length);
    for (const [j, { bins, levels }] of features.entries()) {
      const start = this.starts[j];
      this.starts[j + 1] = start + BIN_WIDTH * (levels.length + 1);
      for (let row = 0; row < bins.length; row++) {
        this.#places[row * features.length + j] = start + BIN_WIDTH * bins[row] + 2 * treated[row];
      }
    }
  }

  /** Begins a tree. */
  start({ rows, from, to }: Span): void {
    this.#top = 0;
    this.#sum(rows, from, to, this.#stretchAt(0));
  }

  /** The sums of a node. Nodes may be passed over, but not revisited. The sums are valid until the next call. */
  of({ rows, from, to }: Span): Float64Array {
    const stack = this.#stack;
    while (stack[this.#top].to <= from) this.#top--;
    if (stack[this.#top].from < from) {
      this.#divide(rows, from);
      this.#top--;
    }
    if (stack[this.#top].to > to) this.#divide(rows, to);
    return stack[this.#top].sums;
  }

  /** Replaces the top stretch by its two parts, the first on top. */
  #divide(rows: Int32Array, middle: number): void {
    const top = this.#top++;
    const larger = this.#stack[top];
    const smaller = this.#stretchAt(top + 1);
    if (middle - larger.from < larger.to - middle) {
      this.#sum(rows, larger.from, middle, smaller);
      larger.from = middle;
    } else {
      this.#sum(rows, middle, larger.to, smaller);
      larger.to = middle;
      this.#stack[top] = smaller;
      this.#stack[top + 1] = larger;
    }
    addScaled(larger.sums, -1, smaller.sums, smaller.sums.length);
  }

  #stretchAt(place: number): Stretch {
    return this.#stack[place] ??= {
      from: 0,
      to: 0,
      sums: new Float64Array(this.starts[this.starts.length - 1]),
    };
  }

  /** All features in one pass: with few bins each sum waits for the last, and so several wait at once. */
  #sum(rows: Int32Array, from: number, to: number, stretch: Stretch): void {
    const { residual } = this.data;
    const places = this.#places;
    const featureCount = this.starts.length - 1;
    stretch.from = from;
    stretch.to = to;
    const sums = stretch.sums.fill(0);
    for (let i = from; i < to; i++) {
      const value = residual[rows[i]];
      for (let k = rows[i] * featureCount, end = k + featureCount; k < end; k++) {
        const place = places[k];
        sums[place] += 1;
        sums[place | 1] += value;
      }
    }
  }
}
