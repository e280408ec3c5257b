import { counted, InputError } from "../../runtime/errors.ts";
import { bitCount } from "../../runtime/bits.ts";

/** A symmetric matrix of shares from 0 to 1, as its rows. Its diagonal is 1. */
export type Proximity = readonly Float32Array[];

/** A matrix of this many rows takes 900 MB. */
export const MAX_PROXIMITY_ROWS = 15_000;

const TREES_PER_WORD = 32;

/** Refuses a matrix past the limit, before any work is spent on it. */
export function requireProximitySize(rowCount: number): void {
  if (rowCount <= MAX_PROXIMITY_ROWS) return;
  const gigabytes = (4e-9 * rowCount ** 2).toFixed(1);
  const limit = counted(MAX_PROXIMITY_ROWS, "row");
  throw new InputError(
    `A proximity matrix of ${counted(rowCount, "row")} needs ${gigabytes} GB, and the limit is ${limit}. ` +
      `Take a sample first, as in data.filter(sampleRows(${MAX_PROXIMITY_ROWS})).`,
  );
}

/**
 * The share of trees in which two rows land in one leaf, among the trees that count both. `leavesOf` writes each
 * row's leaf in a tree, as any number from 0, or −1 where the tree does not count that row.
 */
export function proximityOf(
  rowCount: number,
  treeCount: number,
  leavesOf: (tree: number, leaves: Int32Array) => void,
): Proximity {
  requireProximitySize(rowCount);
  const values = new Float32Array(rowCount ** 2);
  // For each row, a bit for each tree that counts it.
  const words = Math.ceil(treeCount / TREES_PER_WORD);
  const countedIn = new Int32Array(rowCount * words);
  const leaves = new Int32Array(rowCount);
  const earlier = Array.from({ length: TREES_PER_WORD }, () => new Int32Array(rowCount));

  // Below the diagonal, count the trees in which two rows share a leaf. A word's trees share one pass over the matrix.
  for (let word = 0; word < words; word++) {
    const count = Math.min(TREES_PER_WORD, treeCount - word * TREES_PER_WORD);
    for (let k = 0; k < count; k++) {
      leavesOf(word * TREES_PER_WORD + k, leaves);
      linkWithinLeaves(leaves, earlier[k]);
      for (let row = 0; row < rowCount; row++) countedIn[row * words + word] |= +(leaves[row] >= 0) << k;
    }
    for (let row = 0; row < rowCount; row++) {
      for (let k = 0; k < count; k++) {
        const links = earlier[k];
        for (let other = links[row]; other >= 0; other = links[other]) values[row * rowCount + other]++;
      }
    }
  }

  // Divide by the trees that count both, and mirror.
  for (let row = 0; row < rowCount; row++) {
    for (let other = 0; other < row; other++) {
      const together = values[row * rowCount + other];
      if (together === 0) continue;
      let both = 0;
      for (let k = 0; k < words; k++) {
        both += bitCount(countedIn[row * words + k] & countedIn[other * words + k]);
      }
      const share = together / both;
      values[row * rowCount + other] = share;
      values[other * rowCount + row] = share;
    }
    values[row * rowCount + row] = 1;
  }
  return Array.from({ length: rowCount }, (_, row) => values.subarray(row * rowCount, (row + 1) * rowCount));
}

/** Writes for each row the last before it in its leaf, or −1. */
function linkWithinLeaves(leaves: Int32Array, earlier: Int32Array): void {
  const last = new Int32Array(leaves.reduce((most, leaf) => Math.max(most, leaf), 0) + 1).fill(-1);
  earlier.fill(-1);
  for (let row = 0; row < leaves.length; row++) {
    if (leaves[row] < 0) continue;
    earlier[row] = last[leaves[row]];
    last[leaves[row]] = row;
  }
}
