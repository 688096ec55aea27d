/** Chooses what the generated order test runs, and what it demands. */

import type { Equation, Pairing, Problem } from "../graph/model.js";
import { AXIS_NAMES } from "../graph/node.js";
import type { Verdict } from "../order/verdict.js";

interface Setting {
  readonly name: string;
  readonly code: string;
}

/** Stands in for a problem where the stepper was generated without one. */
interface GenericProblem {
  readonly grid: string;
  readonly fields: readonly Setting[];
  readonly params: readonly Setting[];
  readonly givens: readonly Setting[];
}

export interface OrderTestView {
  readonly wanted: number;
  readonly coefficientError: number | null;
  readonly generic: GenericProblem | null;
}

/**
 * A slope from finitely many steps is a little off the order. From order 8 on, rounding leaves too few steps to do
 * better.
 */
function leastSlope(order: number): number {
  return order - (order >= 8 ? 1 : 0.25);
}

/** Smooth and periodic, with a mean, and with no symmetry that could raise the order. */
function genericData(axes: number, seed: number, complex: boolean): string {
  const coordinates = AXIS_NAMES.slice(0, axes);
  const wave = (mean: number, phase: number): string =>
    [
      mean,
      ...coordinates.map(
        (axis, index) => `0.2 * Math.cos(${axis} / 2 + ${phase + index}) + 0.1 * Math.sin(${axis} - ${phase})`,
      ),
    ].join(" + ");
  const [re, im] = [wave(0.5, 2 * seed + 1), wave(0.25, 2 * seed + 2)];
  return `(${coordinates.join(", ")}) => ${complex ? `({\n      re: ${re},\n      im: ${im},\n    })` : re}`;
}

function genericProblem({ fields, params, givens }: Equation, axes: number): GenericProblem {
  return {
    grid: Array.from({ length: axes }, () => `fourier(-2 * Math.PI, 2 * Math.PI, ${axes < 3 ? 32 : 16})`).join(", "),
    fields: fields.map(({ name, complex }, index) => ({ name, code: genericData(axes, index, complex) })),
    params: params.filter(({ value }) => !value).map(({ name }) => ({ name, code: "0.4" })),
    givens: givens
      .filter(({ hasDefault }) => !hasDefault)
      .map(({ name, complex }, index) => ({ name, code: genericData(axes, fields.length + index, complex) })),
  };
}

export function orderTestView(
  {
    pairing,
    problem,
    verdict,
  }: { readonly pairing: Pairing; readonly problem: Problem | undefined; readonly verdict: Verdict },
  axes: number,
): OrderTestView {
  const { order, residual } = verdict;
  return {
    wanted: leastSlope(order),
    coefficientError: residual !== null && residual > 1e-14 ? Number(residual.toPrecision(1)) : null,
    generic: problem ? null : genericProblem(pairing.equation, axes),
  };
}
