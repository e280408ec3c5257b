/**
 * The non-linear columns of a natural cubic spline with K ascending knots ξ (Hastie, Tibshirani and Friedman
 * 2009, equation 5.4). With a constant and x itself, they span the splines that are straight beyond the outer
 * knots. Column k, for the first K − 2 knots, is
 *
 *     d(x, ξₖ) − d(x, the last knot but one),  where  d(x, ξ) = ((x − ξ)₊³ − (x − last)₊³) / (last − ξ)
 *
 * and is divided by the square of the knots' span, which frees it of x's units.
 */
export function naturalSpline(x: Float64Array, knots: readonly number[]): Float64Array[] {
  const last = knots[knots.length - 1];
  const lastButOne = knots[knots.length - 2];
  const span = last - knots[0];

  const truncatedCube = (distance: number) => {
    // Products are many times quicker than a power.
    const share = Math.max(0, distance / span);
    return share * share * share;
  };
  const d = (value: number, knot: number) =>
    (truncatedCube(value - knot) - truncatedCube(value - last)) * span / (last - knot);
  return knots.slice(0, -2).map((knot) => x.map((value) => d(value, knot) - d(value, lastButOne)));
}
