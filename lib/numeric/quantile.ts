// Quantiles by selection, with no full sort.

/**
 * A quantile by linear interpolation (Hyndman and Fan's type 7). It reorders `values`, which hold no NaN.
 *
 * With the values sorted and counted from 0, h = (n − 1) p and k = ⌊h⌋, it is xₖ + (h − k) (xₖ₊₁ − xₖ).
 */
export function quantile(values: Float64Array, probability: number): number {
  if (values.length === 0) return NaN;

  const position = (values.length - 1) * probability;
  const rank = Math.floor(position);
  select(values, rank);
  if (position === rank) return values[rank];

  // The next value in order is the least of those after the selected one.
  let next = Infinity;
  for (let i = rank + 1; i < values.length; i++) {
    if (values[i] < next) next = values[i];
  }
  return next === values[rank] ? next : values[rank] + (position - rank) * (next - values[rank]);
}

/** The median, or another quantile, of any numbers, leaving out NaN. */
export function quantileOf(values: Iterable<number>, probability = 0.5): number {
  const copy = values instanceof Float64Array ? values.slice() : Float64Array.from(values);
  let length = 0;
  for (let i = 0; i < copy.length; i++) if (!Number.isNaN(copy[i])) copy[length++] = copy[i];
  return quantile(copy.subarray(0, length), probability);
}

/** Quickselect: moves the value of one rank into place, with no larger one before it. */
function select(values: Float64Array, rank: number): void {
  let from = 0;
  let to = values.length;
  while (to - from > 1) {
    const pivot = values[(from + to) >>> 1];
    const endOfLower = partition(values, from, to, pivot, false);
    if (rank < endOfLower) {
      to = endOfLower;
    } else if (endOfLower > from) {
      from = endOfLower;
    } else {
      // Only a pivot that is the least value needs a pass to set its equals aside.
      from = partition(values, from, to, pivot, true);
      if (rank < from) return;
    }
  }
}

/** Moves the values below a pivot to the front. Returns where they end. */
function partition(values: Float64Array, from: number, to: number, pivot: number, orEqual: boolean): number {
  // No branch to mispredict: swap every value to the end of the front part, and step past it only if it belongs.
  let end = from;
  for (let i = from; i < to; i++) {
    const value = values[i];
    values[i] = values[end];
    values[end] = value;
    end += orEqual ? Number(value <= pivot) : Number(value < pivot);
  }
  return end;
}
