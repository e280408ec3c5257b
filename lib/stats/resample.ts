// A resample is a vector that says how many times each row was drawn, never a copy of the data.
import type { Random } from "../runtime/random.ts";
import { logGamma } from "./special.ts";

/** Ascending order, with NaN last. */
function compareKeys(a: number, b: number): number {
  return a - b || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** The rows that share each value of `keys`, by ascending value. Those with a missing key come last. */
export function strataOf(keys: Float64Array): Int32Array[] {
  const strata = new Map<number, number[]>();
  for (let row = 0; row < keys.length; row++) {
    const rows = strata.get(keys[row]);
    if (rows) rows.push(row);
    else strata.set(keys[row], [row]);
  }
  return [...strata].sort(([a], [b]) => compareKeys(a, b)).map(([, rows]) => Int32Array.from(rows));
}

/** Adds `size` draws with replacement from `rows` to `counts`. */
export function drawWithReplacement(
  random: Random,
  rows: Int32Array,
  size: number,
  counts: Float64Array,
): void {
  for (let draw = 0; draw < size; draw++) {
    const row = rows[random.below(rows.length)];
    counts[row]++;
  }
}

/** Writes a bootstrap sample in which each stratum keeps its size. */
export function drawBootstrap(random: Random, strata: readonly Int32Array[], counts: Float64Array): void {
  counts.fill(0);
  for (const rows of strata) drawWithReplacement(random, rows, rows.length, counts);
}

/**
 * A binomial count, by inversion outwards from the mode, which takes about √trials steps. Each probability
 * follows from its neighbour's: P(k + 1) = P(k) × (n − k)/(k + 1) × p/(1 − p).
 */
export function drawBinomial(random: Random, trials: number, p: number): number {
  if (p <= 0) return 0;
  if (p >= 1) return trials;

  const mode = Math.floor((trials + 1) * p);
  const odds = p / (1 - p);
  const logChoose = logGamma(trials + 1) - logGamma(mode + 1) - logGamma(trials - mode + 1);
  const massAtMode = Math.exp(logChoose + mode * Math.log(p) + (trials - mode) * Math.log1p(-p));

  // Take each count's probability from a uniform draw, on alternate sides, until none is left.
  let remaining = random.uniform() - massAtMode;
  let high = mode;
  let low = mode;
  let massAtHigh = massAtMode;
  let massAtLow = massAtMode;
  while (remaining > 0 && massAtHigh + massAtLow > 0) {
    massAtHigh *= odds * (trials - high) / (high + 1);
    high++;
    remaining -= massAtHigh;
    if (remaining <= 0) return high;

    massAtLow *= low / odds / (trials - low + 1);
    low--;
    remaining -= massAtLow;
    if (remaining <= 0) return low;
  }
  return mode;
}

/** Writes a sample without replacement that holds the same share of each stratum. It reorders the strata. */
export function drawSubsample(
  random: Random,
  strata: readonly Int32Array[],
  share: number,
  counts: Float64Array,
): void {
  counts.fill(0);
  for (const rows of strata) {
    // Sorted first, so that the draw depends on the stream alone, and not on earlier draws.
    rows.sort();
    random.shuffle(rows);
    const size = Math.round(share * rows.length);
    for (let i = 0; i < size; i++) counts[rows[i]] = 1;
  }
}

/** Each row's fold. Folds differ by at most one row, overall and within each stratum. */
export function drawFolds(
  random: Random,
  strata: readonly Int32Array[],
  folds: number,
  rowCount: number,
): Int32Array {
  // Rows are dealt to the folds in turn, and each stratum carries on where the last one stopped.
  const foldOfRow = new Int32Array(rowCount);
  let dealt = 0;
  for (const rows of strata) {
    const shuffled = random.shuffle(rows.slice());
    for (const row of shuffled) {
      foldOfRow[row] = dealt % folds;
      dealt++;
    }
  }
  return foldOfRow;
}

/** Each row, as often as it was drawn. */
export function rowsOfCounts(counts: Float64Array): number[] {
  return Array.from(counts).flatMap((count, row) => new Array<number>(count).fill(row));
}

/** A simple random sample of `size` rows, and the rest, both in the order given (Fan, Muller and Rezucha 1962). */
export function drawInOrder(
  random: Random,
  rows: Int32Array,
  size: number,
): [sample: Int32Array, rest: Int32Array] {
  const sample = new Int32Array(size + 1);
  const rest = new Int32Array(rows.length - size + 1);
  // Made before the loop: code after it is unseen when the loop is optimised, and would undo that on every call.
  const parts: [Int32Array, Int32Array] = [sample.subarray(0, size), rest.subarray(0, rows.length - size)];
  let taken = 0;
  for (let i = 0; i < rows.length; i++) {
    // Each row is taken with the chance: places left ÷ rows left. It is written to both, so that nothing branches.
    sample[taken] = rows[i];
    rest[i - taken] = rows[i];
    taken += +((random.bits() >>> 0) * (rows.length - i) < (size - taken) * 2 ** 32);
  }
  return parts;
}
