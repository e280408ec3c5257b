// Sums a node's rows by the value of one feature. Every kind of split is then one sweep over those sums.
//
// The hot loops use three idioms:
// - Positions come from bit operations, which need no check for overflow. A pair of sums starts at `bin << 1`, its
//   second is at `at | 1`, and `| 0` keeps a counter an integer.
// - `+(condition)` is 0 or 1, and takes the place of a branch that could not be predicted.
// - In a word of bits, `x & -x` is the lowest that is set, `31 - clz32` of it is its place, and `x &= x - 1` clears it.
import type { Feature, RowBins } from "./features.ts";

/** A stretch of a list of rows. */
export interface Span {
  rows: Int32Array;
  from: number;
  to: number;
}

/** What the rows of a node contribute: `width` numbers each, in the span's order. The first, a count, is positive. */
export interface Contributions {
  readonly width: number;
  readonly values: Float64Array;
  /** Their sums. */
  readonly totals: Float64Array;
}

/** With at most this many bins for each row of a node, all bins are scanned. With more, those in use are marked. */
const DENSE_BINS_PER_ROW = 4;

/** The sums of one feature at a time. It allocates nothing after it is made. */
export class Histogram {
  /** Bin b's sums start at b × width. */
  readonly sums: Float64Array;
  /** The bins that hold rows, ascending, and their number. */
  readonly bins: Int32Array;
  size = 0;
  /** The sums over all rows in which the feature is not missing. */
  readonly totals: Float64Array;
  /** A bit for each bin, 32 to a word. Reading them back orders sparse bins faster than any sort. */
  readonly #binMarks: Int32Array;
  /** A bit for each word of those that is not zero, so that one word here covers 1024 bins. */
  readonly #wordMarks: Int32Array;

  constructor(features: readonly Feature[], readonly width: number) {
    const capacity = features.reduce((most, { levels }) => Math.max(most, levels.length), 2) + 2;
    this.sums = new Float64Array(capacity * width);
    this.bins = new Int32Array(capacity);
    this.totals = new Float64Array(width);
    this.#binMarks = new Int32Array((capacity >> 5) + 1);
    this.#wordMarks = new Int32Array((capacity >> 10) + 1);
  }

  /** Replaces the sums by those of a feature. */
  fill(feature: Feature, span: Span, { values, totals }: Contributions): void {
    const { sums, width } = this;
    const { bins: binOf, hasMissing } = feature;
    const binCount = feature.levels.length;
    const isDense = DENSE_BINS_PER_ROW * (span.to - span.from) >= binCount;
    this.#clear();

    // Most forests sum pairs, and spend most of their time doing so.
    if (width === 2 && !hasMissing) {
      this.totals[0] = totals[0];
      this.totals[1] = totals[1];
      if (binCount === 2) return this.#addBinary(binOf, span, values, totals);
      if (isDense) addPairs(sums, binOf, span, values);
      else this.#markPairs(binOf, span, values);
    } else {
      addAny(sums, binOf, span, values, width);
      if (!isDense) this.#mark(binOf, span);
      this.#setMissingAside(binCount, totals);
    }

    if (isDense) this.#listDense(binCount);
    else this.#listMarked(binCount);
  }

  /** Empties the sums, for a caller that has its own. It must then call `listAll`. */
  emptied(): Float64Array {
    this.#clear();
    return this.sums;
  }

  /** Takes the sums that the caller wrote for a feature, whose rows have these totals. */
  listAll({ levels }: Feature, totals: Float64Array): void {
    this.#setMissingAside(levels.length, totals);
    this.#listDense(levels.length);
  }

  /** Missing values fell in the bin after the last. Takes them out of the totals, and empties it. */
  #setMissingAside(binCount: number, totals: Float64Array): void {
    const { sums, width } = this;
    const missing = binCount * width;
    for (let c = 0; c < width; c++) {
      this.totals[c] = totals[c] - sums[missing + c];
      sums[missing + c] = 0;
    }
  }

  /** Empties only the bins that the last feature used. */
  #clear(): void {
    const { sums, bins, size, width } = this;
    if (width === 2) {
      for (let k = 0; k < size; k++) {
        const at = bins[k] << 1;
        sums[at] = 0;
        sums[at | 1] = 0;
      }
    } else {
      for (let k = 0; k < size; k++) {
        const at = bins[k] * width;
        for (let c = 0; c < width; c++) sums[at + c] = 0;
      }
    }
  }

  /** With two bins, sums in memory would each wait for the last. These stay in registers. */
  #addBinary(binOf: RowBins, { rows, from, to }: Span, values: Float64Array, totals: Float64Array): void {
    let count = 0;
    let sum = 0;
    for (let i = from, at = 0; i < to; i++, at = at + 2 | 0) {
      const bin = binOf[rows[i]];
      count += bin * values[at];
      sum += bin * values[at | 1];
    }

    const { sums, bins } = this;
    // The other bin comes by subtraction, so it may hold rounding error where it should be empty.
    const hasLow = totals[0] - count > 0.5;
    sums[0] = hasLow ? totals[0] - count : 0;
    sums[1] = hasLow ? totals[1] - sum : 0;
    sums[2] = count;
    sums[3] = sum;
    bins[0] = hasLow ? 0 : 1;
    bins[1] = 1;
    this.size = +hasLow + +(count > 0);
  }

  /** A filter with no branch: write every bin, and step past it only if it holds rows. */
  #listDense(binCount: number): void {
    const { sums, bins, width } = this;
    let size = 0;
    for (let bin = 0; bin < binCount; bin++) {
      bins[size] = bin;
      size += +(sums[bin * width] > 0);
    }
    this.size = size;
  }

  /** Marks the bins that hold rows. A shift counts modulo 32, so `1 << bin` is the bin's bit within its word. */
  #mark(binOf: RowBins, { rows, from, to }: Span): void {
    const binMarks = this.#binMarks;
    const wordMarks = this.#wordMarks;
    for (let i = from; i < to; i++) {
      const bin = binOf[rows[i]];
      binMarks[bin >> 5] |= 1 << bin;
      wordMarks[bin >> 10] |= 1 << (bin >> 5);
    }
  }

  /** Adds and marks in one pass. The first word of marks, often the only one, stays in a register. */
  #markPairs(binOf: RowBins, { rows, from, to }: Span, values: Float64Array): void {
    const { sums } = this;
    const binMarks = this.#binMarks;
    const wordMarks = this.#wordMarks;
    let marks = 0;
    for (let i = from, at = 0; i < to; i++, at = at + 2 | 0) {
      const bin = binOf[rows[i]];
      const start = bin << 1;
      binMarks[bin >> 5] |= 1 << bin;
      if (wordMarks.length === 1) marks |= 1 << (bin >> 5);
      else wordMarks[bin >> 10] |= 1 << (bin >> 5);
      sums[start] += values[at];
      sums[start | 1] += values[at | 1];
    }
    wordMarks[0] |= marks;
  }

  /** Lists the marked bins, but for that of missing values, and clears the marks. */
  #listMarked(missing: number): void {
    const { bins } = this;
    const binMarks = this.#binMarks;
    const wordMarks = this.#wordMarks;
    let k = 0;
    for (let group = 0; group <= missing >> 10; group++) {
      for (let marks = wordMarks[group]; marks !== 0; marks &= marks - 1 | 0) {
        const word = (group << 5) + 31 - Math.clz32(marks & -marks);
        const last = (word << 5) + 31;
        let unread = binMarks[word];
        // Three at a time, whether or not there are so many: a loop that mostly runs once is well predicted.
        // The second and third are always written, and kept only if a bit was left.
        while (unread !== 0) {
          bins[k++] = last - Math.clz32(unread & -unread);
          unread &= unread - 1 | 0;

          bins[k] = last - Math.clz32(unread & (-unread | 0));
          k += +(unread !== 0);
          unread &= unread - 1 | 0;

          bins[k] = last - Math.clz32(unread & (-unread | 0));
          k += +(unread !== 0);
          unread &= unread - 1 | 0;
        }
        binMarks[word] = 0;
      }
      wordMarks[group] = 0;
    }
    this.size = bins[k - 1] === missing ? k - 1 : k;
  }
}

/** Adds two contributions a row to the sums of its bin. */
function addPairs(
  sums: Float64Array,
  binOf: RowBins,
  { rows, from, to }: Span,
  values: Float64Array,
): void {
  for (let i = from, at = 0; i < to; i++, at = at + 2 | 0) {
    const start = binOf[rows[i]] << 1;
    sums[start] += values[at];
    sums[start | 1] += values[at | 1];
  }
}

/** The same for any width. The first three are written out, since few criteria have more. */
function addAny(
  sums: Float64Array,
  binOf: RowBins,
  { rows, from, to }: Span,
  values: Float64Array,
  width: number,
): void {
  for (let i = from, at = 0; i < to; i++, at += width) {
    const start = width * binOf[rows[i]];
    sums[start] += values[at];
    sums[start + 1] += values[at + 1];
    if (width === 2) continue;
    sums[start + 2] += values[at + 2];
    for (let c = 3; c < width; c++) sums[start + c] += values[at + c];
  }
}
