// Penalised cubic B-splines on one basis of equal segments (Eilers and Marx 1996).
import { addScaled, cholesky, dot, solveCholesky } from "../../numeric/linear.ts";

/** One subject's visits, which span at least two times. */
export interface Visits {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

/** A cubic B-spline on equal segments, at u ≥ 0 segments from its peak: ((2 − u)₊³ − 4(1 − u)₊³) / 6. */
function bSpline(u: number): number {
  return (Math.max(0, 2 - u) ** 3 - 4 * Math.max(0, 1 - u) ** 3) / 6;
}

/** Its derivative in u. */
function bSplineSlope(u: number): number {
  return (4 * Math.max(0, 1 - u) ** 2 - Math.max(0, 2 - u) ** 2) / 2;
}

/** Cubic B-splines from `low` to `high`. */
export class SplineBasis {
  /** The number of functions. */
  readonly size: number;
  readonly #segmentWidth: number;

  /** `knots` counts those strictly inside. */
  constructor(private readonly low: number, high: number, knots: number) {
    this.size = knots + 4;
    this.#segmentWidth = (high - low) / (knots + 1);
  }

  /** Each function's value at a time. */
  level(time: number): Float64Array {
    return this.#distances(time).map((u) => bSpline(Math.abs(u)));
  }

  /** Each function's slope there. */
  velocity(time: number): Float64Array {
    return this.#distances(time).map((u) => Math.sign(u) * bSplineSlope(Math.abs(u)) / this.#segmentWidth);
  }

  /** From each function's peak, in segments. The first peaks one segment before `low`. */
  #distances(time: number): Float64Array {
    return new Float64Array(this.size).map((_, k) => (time - this.low) / this.#segmentWidth + 1 - k);
  }
}

/** Every subject's curve, at one penalty. */
export interface Smoothed {
  readonly penalty: number;
  readonly coefficients: readonly Float64Array[];
  /** Generalised cross-validation's score, over all subjects. */
  readonly score: number;
}

/** 0.01 to 10,000, by half powers of ten: from nearly through every visit to nearly straight. */
const PENALTIES = Array.from({ length: 13 }, (_, k) => 10 ** (k / 2 - 2));

/**
 * Fits each subject with a penalty on the second differences of the coefficients. Without `penalty`, it takes
 * the one of a range that generalised cross-validation finds best for all subjects together.
 */
export function smooth(basis: SplineBasis, subjects: readonly Visits[], penalty?: number): Smoothed {
  const roughness = roughnessMatrix(basis.size);
  const designs = subjects.map(({ times }) => Array.from(times, (time) => basis.level(time)));

  const candidates = penalty === undefined ? PENALTIES : [penalty];
  const fits = candidates.map((candidate) =>
    fitSubjects(subjects, designs, roughness, basis.size, candidate)
  );
  return fits.reduce((best, fit) => fit.score < best.score ? fit : best);
}

/** DᵀD, where D takes second differences. */
function roughnessMatrix(size: number): Float64Array {
  const roughness = new Float64Array(size * size);
  for (let k = 0; k + 2 < size; k++) {
    const difference = new Float64Array(size);
    difference.set([1, -2, 1], k);
    addOuterProduct(roughness, difference);
  }
  return roughness;
}

/**
 * With B a subject's design, a row for each visit, the coefficients solve (BᵀB + λDᵀD) β = Bᵀy. Over all n
 * visits, the score is (RSS / n) / (1 − tr H / n)², where H is the hat matrix B(BᵀB + λDᵀD)⁻¹Bᵀ.
 */
function fitSubjects(
  subjects: readonly Visits[],
  designs: readonly Float64Array[][],
  roughness: Float64Array,
  size: number,
  penalty: number,
): Smoothed {
  const coefficients: Float64Array[] = [];
  let residualSquares = 0;
  let hatTrace = 0;
  let visitCount = 0;
  const penalties = roughness.map((entry) => penalty * entry);
  const matrix = new Float64Array(size * size);
  const scratch = new Float64Array(size);
  for (let subject = 0; subject < subjects.length; subject++) {
    const { values } = subjects[subject];
    const design = designs[subject];

    matrix.set(penalties);
    const solution = new Float64Array(size);
    for (let visit = 0; visit < design.length; visit++) {
      addOuterProduct(matrix, design[visit]);
      addScaled(solution, values[visit], design[visit], size);
    }
    cholesky(matrix, size);
    solveCholesky(matrix, size, solution);
    coefficients.push(solution);

    for (let visit = 0; visit < design.length; visit++) {
      residualSquares += (values[visit] - dot(design[visit], solution, size)) ** 2;
      scratch.set(design[visit]);
      hatTrace += solveCholesky(matrix, size, scratch);
    }
    visitCount += design.length;
  }
  return { penalty, coefficients, score: residualSquares / visitCount / (1 - hatTrace / visitCount) ** 2 };
}

/** Adds vvᵀ to a matrix. */
function addOuterProduct(matrix: Float64Array, vector: Float64Array): void {
  const { length } = vector;
  for (let j = 0; j < length; j++) {
    // At any time, all but four B-splines are zero.
    if (vector[j] === 0) continue;
    for (let k = 0; k < length; k++) matrix[j * length + k] += vector[j] * vector[k];
  }
}
