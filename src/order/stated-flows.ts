import type { Equation } from "../graph/model.js";
import { axesNeeded } from "../graph/node.js";
import { Faults, fail } from "../language/diagnostics.js";
import { guardEvaluation } from "./guard.js";
import { smallShape } from "./instance.js";
import { judge } from "./judge.js";
import { seriesConditions } from "./series.js";
import type { System } from "./system.js";

const DEPTHS = [3, 12];

/** A stated flow must have its part's Taylor series, far beyond the order of any scheme that is likely to use it. */
export function verifyStatedFlows(equation: Equation): void {
  const faults = new Faults();
  for (const { name, rates, flow } of equation.parts) {
    if (!flow) continue;
    const { fields } = equation;
    const system: System = { fields, rates, next: flow.next, equation, timeStandsStill: true, place: flow.span };
    const method = seriesConditions(system, smallShape(axesNeeded([...rates, ...flow.next])), DEPTHS);
    faults.attempt(() => {
      const { failure } = guardEvaluation(flow.span, () =>
        judge(
          method,
          fields.map(() => 1),
        ),
      );
      if (!failure) return;
      const message = `This is not the flow of the part ${name}: ${failure.condition} should be ${failure.expected}, and is ${failure.actual}.`;
      fail(
        flow.span,
        "wrong-flow",
        message,
        "Give the exact solution after a time h, with t held fixed, for all values of the params.",
      );
    });
  }
  faults.raise();
}
