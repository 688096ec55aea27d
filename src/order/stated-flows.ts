import type { Equation } from "../graph/model.js";
import { Faults, fail } from "../language/diagnostics.js";
import { guardEvaluation } from "./guard.js";
import { judge } from "./judge.js";
import { trialsFor } from "./sampling.js";
import { seriesConditions } from "./series.js";
import { smallShape } from "./shapes.js";
import type { System } from "./system.js";

/** Far beyond the order of any scheme that is likely to use the flow. */
const DEPTHS = [3, 12];

function verify(name: string, system: System, axes: number): void {
  const losses = system.fields.map(() => 1);
  for (const trial of trialsFor(system, axes)) {
    const { failure } = judge(seriesConditions(trial.system, smallShape(trial.axes), DEPTHS), losses);
    if (!failure) continue;
    const where = `${trial.system.negated ? " for negative values" : ""}${trial.axes > 1 ? ` on ${trial.axes} axes` : ""}`;
    const message = `This is not the flow of the part ${name}${where}: ${failure.condition} should be ${failure.expected}, and is ${failure.actual}.`;
    fail(
      system.place,
      "wrong-flow",
      message,
      "Give the exact solution after a time h, with t held fixed, for all values of the fields and params.",
    );
  }
}

/** A stated flow must have its part's Taylor series. `axes` is the dimension of the grid, if that is known. */
export function verifyStatedFlows(equation: Equation, axes = 1): void {
  const faults = new Faults();
  for (const { name, rates, flow } of equation.parts) {
    if (!flow) continue;
    const system: System = {
      fields: equation.fields,
      rates,
      next: flow.next,
      equation,
      timeStandsStill: true,
      place: flow.span,
    };
    faults.attempt(() => guardEvaluation(flow.span, () => verify(name, system, axes)));
  }
  faults.raise();
}
