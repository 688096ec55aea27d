/**
 * Sine, cosine and the exponential on two lanes, to a few units in the last place, with no fused multiply-add.
 *
 * Arguments are reduced by a constant split into short pieces (Cody and Waite, Software Manual for the Elementary
 * Functions, 1980). The pieces and the minimax coefficients are those of fdlibm (Sun Microsystems, 1993).
 *
 * Which path runs depends on both lanes, but every path gives a lane the same bits. A result therefore never depends
 * on its neighbour, which may be padding.
 */

import { get, integer, set, type Wat } from "./wat.js";

export interface VectorScope {
  constant(value: number): Wat;
  /** Declares a vector local. */
  freshName(stem: string): string;
  /** Evaluates a value now, so that it can be read many times. */
  hold(stem: string, value: Wat): Wat;
  emit(...statements: Wat[]): void;
  /** Collects what `build` emits, for the body of a branch or a loop. */
  block(build: () => void): Wat[];
  laneByLane(name: string, operands: readonly Wat[]): Wat;
}

/** Adding this rounds to an integer, and leaves that integer in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;

/** The first three have 33 bits, so their products with a quadrant below 2^20 are exact. */
const HALF_PI_PIECES = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487111665e-21, 8.4784276603689e-32];
const LARGEST_REDUCIBLE = 2 ** 20;
/** Just under π/4: the quadrant is surely zero. */
const LARGEST_UNREDUCED = 0.785;
/** Below this the terms from x⁸ on are under a quarter of a unit in the last place. */
const LARGEST_TINY = 2 ** -5;

/** sin(x)/x and cos(x) are 1 + z (head(z) + z³ tail(z)), with z = x². */
const SINE = {
  head: [-0.16666666666666632, 0.00833333333332249, -0.0001984126982985795],
  tail: [2.7557313707070068e-6, -2.5050760253406863e-8, 1.58969099521155e-10],
};
const COSINE = {
  head: [-0.5, 0.0416666666666666, -0.001388888888887411],
  tail: [2.480158728947673e-5, -2.7557314351390663e-7, 2.087572321298175e-9, -1.1359647557788195e-11],
};

/** The first has 32 bits. */
const LOG_TWO_PIECES = [6.931471803691238e-1, 1.9082149292705877e-10];
const EXPONENT_BIAS = 1023;

const add = (left: Wat, right: Wat): Wat => ["f64x2.add", left, right];
const subtract = (left: Wat, right: Wat): Wat => ["f64x2.sub", left, right];
const multiply = (left: Wat, right: Wat): Wat => ["f64x2.mul", left, right];
const and = (left: Wat, right: Wat): Wat => ["v128.and", left, right];
const xor = (left: Wat, right: Wat): Wat => ["v128.xor", left, right];
const shiftLeft = (value: Wat, bits: number): Wat => ["i64x2.shl", value, integer(bits)];

function horner(scope: VectorScope, coefficients: readonly number[], argument: Wat): Wat {
  return coefficients
    .map((coefficient) => scope.constant(coefficient))
    .reduceRight((sum, coefficient) => add(coefficient, multiply(argument, sum)));
}

function subtractMultiple(scope: VectorScope, value: Wat, multiple: Wat, pieces: readonly number[]): Wat {
  return pieces.reduce<Wat>((rest, piece) => subtract(rest, multiply(multiple, scope.constant(piece))), value);
}

export function sineAndCosine(scope: VectorScope, operand: Wat): { readonly sin: Wat; readonly cos: Wat } {
  const angle = scope.hold("angle", operand);
  const square = scope.hold("square", multiply(angle, angle));
  const sine = scope.freshName("sin");
  const cosine = scope.freshName("cos");

  const evaluate = (x: Wat, z: Wat, series: (terms: typeof SINE) => Wat): void => {
    const sum = (terms: typeof SINE): Wat => add(multiply(z, series(terms)), scope.constant(1));
    scope.emit(set(sine, multiply(x, sum(SINE))), set(cosine, sum(COSINE)));
  };
  const evaluateInFull = (x: Wat, z: Wat): void => {
    // A tiny lane drops the tail, as it does on the short path.
    const isLarge = ["f64x2.ge", z, scope.constant(LARGEST_TINY ** 2)];
    const cube = scope.hold("cube", multiply(multiply(z, z), and(z, isLarge)));
    evaluate(x, z, ({ head, tail }) => add(horner(scope, head, z), multiply(cube, horner(scope, tail, z))));
  };
  const ifBothBelow = (bound: number, whenBelow: () => void, otherwise: () => void): void => {
    const lanes = ["i64x2.bitmask", ["f64x2.lt", square, scope.constant(bound ** 2)]];
    scope.emit([
      "if",
      ["i32.eq", lanes, integer(3)],
      ["then", ...scope.block(whenBelow)],
      ["else", ...scope.block(otherwise)],
    ]);
  };
  const reduceAndEvaluate = (): void => {
    const bits = scope.hold("bits", add(multiply(angle, scope.constant(2 / Math.PI)), scope.constant(ROUNDER)));
    const quadrant = scope.hold("quadrant", subtract(bits, scope.constant(ROUNDER)));
    const rest = scope.hold("rest", subtractMultiple(scope, angle, quadrant, HALF_PI_PIECES));
    evaluateInFull(rest, scope.hold("square", multiply(rest, rest)));

    // Odd quadrants exchange the two. The sine is negative in quadrants 2 and 3, the cosine in 1 and 2.
    const isOdd = ["i64x2.neg", and(bits, scope.constant(Number.MIN_VALUE))];
    const exchange = scope.hold("exchange", and(xor(get(sine), get(cosine)), isOdd));
    const sign = scope.hold("sign", and(shiftLeft(bits, 62), scope.constant(-0)));
    scope.emit(
      set(sine, xor(xor(get(sine), sign), exchange)),
      set(cosine, xor(xor(get(cosine), xor(sign, shiftLeft(bits, 63))), exchange)),
    );

    const isHuge = scope.hold("huge", ["f64x2.gt", square, scope.constant(LARGEST_REDUCIBLE ** 2)]);
    const replace = (local: string, name: string): Wat =>
      set(local, ["v128.bitselect", scope.laneByLane(name, [angle]), get(local), isHuge]);
    scope.emit(["if", ["i64x2.bitmask", isHuge], ["then", replace(sine, "sin"), replace(cosine, "cos")]]);
  };

  ifBothBelow(
    LARGEST_TINY,
    () => evaluate(angle, square, ({ head }) => horner(scope, head, square)),
    () => ifBothBelow(LARGEST_UNREDUCED, () => evaluateInFull(angle, square), reduceAndEvaluate),
  );
  return { sin: get(sine), cos: get(cosine) };
}

export function exponential(scope: VectorScope, operand: Wat): Wat {
  // Beyond these bounds the result is zero or infinite already. `pmin` and `pmax` pass on a NaN in their first operand.
  const x = scope.hold("power", ["f64x2.pmin", ["f64x2.pmax", operand, scope.constant(-746)], scope.constant(710)]);
  const exponent = scope.hold("exponent", ["f64x2.nearest", multiply(x, scope.constant(Math.LOG2E))]);
  const rest = scope.hold("rest", subtractMultiple(scope, x, exponent, LOG_TWO_PIECES));
  const square = scope.hold("square", multiply(rest, rest));

  // Taylor's series to degree 13 is within 5e-18 for |rest| ≤ log(2)/2. Even and odd terms are summed side by side.
  const factorial = (degree: number): number => (degree < 2 ? 1 : degree * factorial(degree - 1));
  const everyOther = (first: number): Wat =>
    horner(
      scope,
      Array.from({ length: 6 }, (_, term) => 1 / factorial(first + 2 * term)),
      square,
    );
  const higherTerms = multiply(square, add(everyOther(2), multiply(rest, everyOther(3))));
  const mantissa = add(add(rest, higherTerms), scope.constant(1));

  // 2^exponent may be out of range where the result is not, so it is applied in two halves.
  const half = scope.hold("half", ["f64x2.floor", multiply(exponent, scope.constant(0.5))]);
  const powerOfTwo = (power: Wat): Wat => shiftLeft(add(power, scope.constant(ROUNDER + EXPONENT_BIAS)), 52);
  return multiply(multiply(mantissa, powerOfTwo(half)), powerOfTwo(subtract(exponent, half)));
}
