/**
 * How many powers of h a scheme with history loses between local and global error.
 *
 * A smooth error e^(st) obeys M(h) e = r, where r is the local error and M the scheme's linearised recurrence. So a
 * local error in one field loses as many powers as that column of M⁻¹ has in its pole at h = 0: one for an Adams
 * method, two for a position in Störmer's formula, none for a velocity that is never fed back.
 */

import { seriesArithmetic } from "../algebra/series.js";
import { axesNeeded, postOrder } from "../graph/node.js";
import { matrixArithmetic } from "../runtime/numbers/matrix.js";
import { log2Magnitude, preciseArithmetic } from "../runtime/numbers/precise.js";
import type { Value } from "./instance.js";
import { Sampler } from "./sampler.js";
import { INSTANCE_BITS, smallShape } from "./shapes.js";
import { instanceOf, momentOf, randomState, START_TIME, type State, type System } from "./system.js";
import { withEnoughTerms } from "./truncation.js";

/** The recurrence is linearised by a difference quotient, whose error is then below the instance's precision. */
const NUDGE = 2 ** -(INSTANCE_BITS + 50);
const BITS = 2 * INSTANCE_BITS + 150;

const GROWTH_RATE = 0.6875;

export function lossesOf(system: System): number[] {
  const instance = instanceOf(system, smallShape(axesNeeded([...system.next, ...system.rates])));
  // Rounded coefficients leave a trace where the recurrence should vanish.
  const negligible = postOrder(system.next).some(({ type }) => type === "literal") ? -13 : -300;

  return withEnoughTerms(4, (terms) => {
    const sampler = new Sampler(
      instance,
      { arithmetic: preciseArithmetic(BITS), varied: () => undefined },
      terms,
      system.place,
    );
    const { values } = sampler;
    const growth = (steps: number): Value =>
      values.phi(0, values.multiply(values.from(steps * GROWTH_RATE), values.variable));
    const base = randomState(system, sampler);
    // Twice the cosine of the diagonal mode (1, 1, ...): real, and seen by every derivative.
    const mode = instance.modes.findIndex((numbers) => numbers.every((number) => number === 1));
    const unit = instance.modes.map((_, index) => (index === mode ? values.from(NUDGE) : values.zero));
    const wave = instance.transform(values, unit, 1).map((value) => values.add(value, values.conjugate(value)));
    const respond = (history: (lag: number) => State): Value[] =>
      sampler
        .evaluate(system.next, momentOf(system, values.variable, values.from(START_TIME), history))
        .map((field) => instance.transform(values, field, -1)[mode]);

    const undisturbed = respond(() => base);
    const columns = base.map((_, column) => {
      const nudged = (lag: number): State =>
        base.map((field, index) =>
          index === column
            ? field.map((value, point) => values.add(value, values.multiply(growth(-lag), wave[point])))
            : field,
        );
      return respond(nudged).map((value, row) => {
        const slope = values.divide(values.subtract(value, undisturbed[row]), values.from(NUDGE));
        const entry = values.subtract(row === column ? growth(1) : values.zero, slope);
        return values.map(entry, (coefficient) =>
          log2Magnitude(coefficient) < negligible ? sampler.numbers.arithmetic.zero : coefficient,
        );
      });
    });

    const coarse = seriesArithmetic(preciseArithmetic(INSTANCE_BITS), terms);
    const matrices = matrixArithmetic(coarse, columns.length);
    // The inverse of the transpose has the wanted columns as its rows.
    const inverse = matrices.divide(matrices.one, columns);
    return inverse.map((column) => {
      const lowest = Math.min(...column.map((entry) => coarse.lowestPower(entry)));
      // This throws if an entry is not known far enough to be sure that none starts lower.
      for (const entry of column) coarse.coefficient(entry, Math.min(lowest, terms) - 1);
      return Math.max(0, -lowest);
    });
  });
}
