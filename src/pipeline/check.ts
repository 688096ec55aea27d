import { bindScheme } from "../graph/bind/bind.js";
import { SchemeLowering } from "../graph/lower/scheme.js";
import type { Equation, Problem, Scheme } from "../graph/model.js";
import { type Diagnostic, Faults } from "../language/diagnostics.js";
import { verifyStatedFlows } from "../order/stated-flows.js";
import { type Verdict, verdictOn } from "../order/verdict.js";
import { findByOption, type Input, lowerSubjects } from "./input.js";

export interface CheckOptions {
  /** Check this scheme alone. */
  readonly scheme?: string;
}

export interface CheckResult {
  readonly schemes: readonly Verdict[];
  /** About the way in which the problems use their schemes. */
  readonly warnings: readonly Diagnostic[];
}

/**
 * A scheme for one equation may hold less on a problem's grid, or with its givens, than by itself. The least counts.
 */
function verdictInUse(scheme: Scheme, problems: readonly Problem[]): Verdict {
  const uses = problems.filter(
    (problem) => scheme.form.type === "equation" && problem.scheme.declaration === scheme.declaration,
  );
  return uses
    .map((problem) => verdictOn(problem.scheme, problem.grid.length))
    .reduce(
      (least, other) => (other.order < least.order || (least.symmetric && !other.symmetric) ? other : least),
      verdictOn(scheme),
    );
}

export function checkInput(input: Input, options: CheckOptions): CheckResult {
  const faults = new Faults();
  const { equations, schemes, problems } = lowerSubjects(input, faults);
  const isSetUp = ({ declaration }: Equation): boolean =>
    problems.some(({ equation }) => equation.declaration === declaration);
  for (const equation of equations.filter((item) => !isSetUp(item))) faults.attempt(() => verifyStatedFlows(equation));
  for (const { equation, grid } of problems) faults.attempt(() => verifyStatedFlows(equation, grid.length));
  // The order only sets how finely time-dependent parts are integrated, which no fault or warning depends on.
  const warnings = problems.flatMap(
    (problem) => faults.attempt(() => bindScheme(problem, { order: 1, grid: problem.grid }).warnings) ?? [],
  );

  const { scheme: name } = options;
  const used = [...new Map(problems.map(({ scheme }) => [scheme.declaration, scheme])).values()];
  const named =
    name === undefined
      ? undefined
      : faults.attempt(() => new SchemeLowering().lower(findByOption(input, "scheme", name)));
  const chosen = named ? [named] : schemes.length > 0 ? schemes : used;
  const verdicts = chosen.flatMap((scheme) => faults.attempt(() => verdictInUse(scheme, problems)) ?? []);
  faults.raise();
  return { schemes: verdicts, warnings };
}
