/** Holds what was found against a scheme's claims. */

import type { Scheme } from "../graph/model.js";
import { type Diagnostic, error, warning } from "../language/diagnostics.js";
import type { Claim } from "../language/syntax.js";
import type { FailedCondition, Finding } from "./judge.js";

export function describeFailure({ condition, expected, actual, miss }: FailedCondition): string {
  const difference = expected !== "0" && actual !== "0" && miss < 1e-3 ? `, off by ${miss.toExponential(1)}` : "";
  return `${condition}: expected ${expected}, actual ${actual}${difference}`;
}

export function refute(claim: Claim, scheme: Scheme, found: Finding, asymmetry: FailedCondition | null): Diagnostic[] {
  const { name } = scheme;
  if (claim.property === "symmetric") {
    if (!asymmetry) return [];
    return [
      error(
        claim.span,
        "false-claim",
        `${name} is not symmetric. It fails first on ${describeFailure(asymmetry)}.`,
        "Correct the scheme, or drop the claim.",
      ),
    ];
  }
  if (claim.order <= found.order) return [];
  if (!found.failure) {
    const message = `${name} has order at least ${found.order}, and the checker cannot confirm more.`;
    return [error(claim.span, "unconfirmed-claim", message, `Claim order ${found.order}.`)];
  }
  const has = found.order === 0 ? "is inconsistent (order 0)" : `has order ${found.order}`;
  const message = `${name} ${has}, not ${claim.order}. It fails first on ${describeFailure(found.failure)}.`;
  const sampled = scheme.form.type === "equation" && scheme.step.type === "update";
  const remedy = sampled
    ? "Correct the scheme or the claim. The order must hold for any values of the params and givens."
    : found.failure.miss < 1e-3
      ? "Check the coefficients' digits, or the claim. A number with fewer than six digits is taken as exact."
      : "Correct the scheme or the claim.";
  return [error(claim.span, "false-claim", message, remedy)];
}

/** A miss of this size is no worse than the rounding of a step. */
const HARMLESS_DRIFT = 1e-14;

/**
 * Rounding is excused in every condition, but in one of power 0 it adds up over the steps instead of falling with them.
 */
export function warnOfDrift({ name, declaration }: Scheme, { drift }: Finding): Diagnostic[] {
  if (drift <= HARMLESS_DRIFT) return [];
  const message = `The rounded coefficients of ${name} put an error of ${drift.toExponential(0)} into every step, however short.`;
  return [
    warning(
      declaration.name.span,
      "rounding-drift",
      message,
      "Write one of the state's weights as 1 minus the others.",
    ),
  ];
}
