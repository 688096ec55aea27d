/** Complex steps continue the equation into the complex plane, which has a meaning only if it is analytic. */

import { fail } from "../../language/diagnostics.js";
import { formatNode } from "../format.js";
import type { Equation, Scheme } from "../model.js";
import { type Node, postOrder, Reads, reads, separatesParts } from "../node.js";

function breaksAnalyticity(node: Node, moving: number): boolean {
  if (!reads(node, moving)) return false;
  if (node.type === "reduce") return node.reduction === "max" || node.reduction === "min";
  return separatesParts(node) || node.type === "min" || node.type === "max";
}

/**
 * All parts must be analytic, also those whose own steps are real: the order conditions take complex coefficients
 * out of commutators, and so through the derivative of every part.
 */
export function requireAnalytic(equation: Equation, scheme: Scheme, complexTime: boolean): void {
  const moving = Reads.state | (complexTime ? Reads.time : 0);
  for (const part of equation.parts) {
    for (const { node, span } of [
      ...part.terms,
      ...(part.flow?.next.map((next) => ({ node: next, span: part.flow?.span })) ?? []),
    ]) {
      const nodes = postOrder([node]);
      const offender = nodes.find((item) => breaksAnalyticity(item, moving));
      if (offender) {
        const message =
          `${scheme.name} takes complex steps, but the part ${part.name} is not analytic: ` +
          `it has ${formatNode(offender)}. The order would drop to 1.`;
        fail(span ?? part.span, "not-analytic", message, "Take a scheme with real coefficients.");
      }
      const given = complexTime ? nodes.find((item) => item.type === "given" && reads(item, Reads.time)) : undefined;
      if (given?.type === "given") {
        const remedy = `Make ${given.name} a definition, or give the real steps to a part that does not depend on t.`;
        fail(
          span ?? part.span,
          "not-analytic",
          `${scheme.name} would need the given ${given.name} at complex times.`,
          remedy,
        );
      }
    }
  }
}
