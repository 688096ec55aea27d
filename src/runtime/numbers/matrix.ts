import type { Arithmetic } from "./arithmetic.js";
import {
  difference,
  isZeroMatrix,
  type Matrix,
  mapEntries,
  product,
  quotient,
  scalarMatrix,
  sum,
} from "./matrix-algebra.js";
import { matrixLog, matrixPhi } from "./matrix-phi.js";
import { matrixSqrt } from "./matrix-sqrt.js";

export { type Matrix, scalarMatrix };

const matrixArithmetics = new WeakSet<object>();

export function isMatrixArithmetic<T>(arithmetic: Arithmetic<T>): boolean {
  return matrixArithmetics.has(arithmetic);
}

/**
 * Square matrices over any scalars. Constants are multiples of the identity, `divide(A, B)` is A B⁻¹, `conjugate` acts
 * on each entry without transposing, and `approximate` is the mean of the eigenvalues.
 */
export function matrixArithmetic<T>(scalars: Arithmetic<T>, size: number): Arithmetic<Matrix<T>> {
  const constant = (value: T): Matrix<T> => scalarMatrix(scalars, size, value);
  const arithmetic: Arithmetic<Matrix<T>> = {
    bits: scalars.bits,
    zero: constant(scalars.zero),
    one: constant(scalars.one),
    i: constant(scalars.i),
    pi: () => constant(scalars.pi()),
    ratio: (numerator, denominator) => constant(scalars.ratio(numerator, denominator)),
    from: (re, im) => constant(scalars.from(re, im)),
    add: (left, right) => sum(scalars, left, right),
    subtract: (left, right) => difference(scalars, left, right),
    negate: (value) => mapEntries(value, (entry) => scalars.negate(entry)),
    multiply: (left, right) => product(scalars, left, right),
    divide: (left, right) => quotient(scalars, left, right),
    conjugate: (value) => mapEntries(value, (entry) => scalars.conjugate(entry)),
    phi: (order, value) => matrixPhi(scalars, order, value),
    log: (value) => matrixLog(scalars, value),
    sqrt: (value) => matrixSqrt(scalars, value),
    isZero: (value) => isZeroMatrix(scalars, value),
    approximate: (value) => {
      const trace = value.reduce((total, row, index) => scalars.add(total, row[index]), scalars.zero);
      const { re, im } = scalars.approximate(trace);
      return { re: re / size, im: im / size };
    },
  };
  matrixArithmetics.add(arithmetic);
  return arithmetic;
}
