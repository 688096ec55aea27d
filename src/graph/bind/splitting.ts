/**
 * Binds a composition of flows to an equation.
 *
 * Time is one more coordinate of the system, so that a part which depends on t keeps the scheme's order. It advances
 * with the first operator that does not depend on it, and stands still in all other flows. If every operator depends on
 * it, or on request, each has a clock of its own and is solved as a non-autonomous problem.
 */

import { gaussLegendre, raisedMidpointRule } from "../../algebra/quadrature.js";
import { type Diagnostic, Faults, fail, warning } from "../../language/diagnostics.js";
import { add, multiply, sum } from "../build.js";
import { formatFlow, mergeFlows, soleOperator } from "../flows.js";
import { number, ONE, PROGRESS, STEP, TIME, ZERO } from "../leaves.js";
import type { Axis, Equation, Exponential, Part, Scheme } from "../model.js";
import { type Node, Reads, reads } from "../node.js";
import { constantValue } from "../properties.js";
import { substitution } from "../rewrite.js";
import { requireAnalytic } from "./analytic.js";
import { namesOf, totalRates } from "./assign-parts.js";
import type { BoundStep, FieldValues } from "./bound.js";
import { amplification } from "./damping.js";
import { deriveFlow, type Flow } from "./derive-flow.js";

export interface Splitting {
  readonly equation: Equation;
  readonly scheme: Scheme;
  /** The parts that each operator stands for. */
  readonly groups: readonly (readonly Part[])[];
  readonly separateClocks: boolean;
  /** The order that the flows of time-dependent parts must keep. */
  readonly order: number;
  readonly grid: readonly Axis[] | undefined;
  /** Whether the step may be left open at its seam. */
  readonly mayMerge: boolean;
}

/** A constant times h. */
function steps(multiple: Node): Node {
  return multiply(multiple, STEP);
}

class Composer {
  readonly warnings = new Map<string, Diagnostic>();
  readonly labels = new Map<Node, string>();
  readonly notes = new Map<Node, string>();
  private readonly fields: readonly Node[];
  private readonly rates: readonly FieldValues[];
  /** For each operator, the one whose flows advance its time. */
  private readonly timekeepers: readonly number[];

  constructor(private readonly splitting: Splitting) {
    const { equation, groups, separateClocks } = splitting;
    this.fields = equation.fields.map(({ node }) => node);
    this.rates = groups.map((parts) => totalRates(parts, equation));
    const shared = separateClocks ? -1 : groups.findIndex((_, operator) => !this.isTimed(operator));
    this.timekeepers = groups.map((_, operator) => (shared < 0 ? operator : shared));
  }

  isTimed(operator: number): boolean {
    return this.rates[operator].some((rate) => reads(rate, Reads.time));
  }

  keepsOwnTime(operator: number): boolean {
    return this.isTimed(operator) && this.timekeepers[operator] === operator;
  }

  /** How far a flow moves an operator's clock, in steps. */
  tick({ terms }: Exponential, operator: number): Node {
    return terms.find(({ bracket }) => bracket === this.timekeepers[operator])?.coefficient ?? ZERO;
  }

  /**
   * The flows in turn, on the fields' values at the start. `before` are the flows that the clocks have already seen.
   */
  compose(flows: readonly Exponential[], before: readonly Exponential[] = []): FieldValues {
    let values: FieldValues = this.fields;
    let clocks = this.rates.map((_, operator) => sum(before.map((flow) => this.tick(flow, operator))));
    for (const flow of flows) {
      const next = this.advance(flow, clocks, values);
      for (const value of next.filter((node, field) => node !== values[field])) {
        this.labels.set(
          value,
          `${this.partsOf(flow)
            .map(({ name }) => name)
            .join("_")}_flow`,
        );
        this.notes.set(value, formatFlow(flow, this.splitting.scheme.form.operators));
      }
      values = next;
      clocks = clocks.map((clock, operator) => add(clock, this.tick(flow, operator)));
    }
    return values;
  }

  private partsOf({ terms }: Exponential): Part[] {
    return terms.flatMap(({ bracket }) => (typeof bracket === "number" ? this.splitting.groups[bracket] : []));
  }

  private advance(exponential: Exponential, clocks: readonly Node[], values: FieldValues): FieldValues {
    const sole = soleOperator(exponential);
    const duration = sole === undefined ? STEP : steps(exponential.terms[0].coefficient);
    const flow = this.flowOf(exponential, clocks);
    this.watchGrowth(exponential, flow);
    const at = (progress: number): ((node: Node) => Node) => substitution([PROGRESS], [number(progress)]);
    const onto = (next: FieldValues, current: FieldValues): FieldValues => next.map(substitution(this.fields, current));
    const { order } = this.splitting;
    if (flow.commutesInTime) {
      const rule = gaussLegendre(Math.ceil(order / 2));
      const average = (node: Node): Node =>
        reads(node, Reads.progress)
          ? sum(rule.map((point) => multiply(number(point.weight), at(point.node)(node))))
          : node;
      return onto(flow.advance(duration, average), values);
    }
    return raisedMidpointRule(order).reduce(
      (current, { node, weight }) => onto(flow.advance(multiply(number(weight), duration), at(node)), current),
      values,
    );
  }

  private flowOf(exponential: Exponential, clocks: readonly Node[]): Flow {
    const { equation, scheme } = this.splitting;
    const terms = exponential.terms.map(({ bracket: operator, coefficient }) => {
      if (typeof operator !== "number") {
        const message = `${scheme.name} can be checked but not run: it has the flow of a commutator.`;
        return fail(exponential.span, "no-flow", message, "Take a scheme whose exponents hold the operators alone.");
      }
      const now = add(TIME, steps(add(clocks[operator], multiply(this.tick(exponential, operator), PROGRESS))));
      return {
        operator,
        weight: exponential.terms.length === 1 ? ONE : coefficient,
        atTime: substitution([TIME], [now]),
      };
    });
    const parts = this.partsOf(exponential);
    const rates = this.fields.map((_, field) =>
      sum(terms.map(({ operator, weight, atTime }) => multiply(weight, atTime(this.rates[operator][field])))),
    );
    const stated = parts.length === 1 ? parts[0].flow : undefined;
    const derived = deriveFlow(rates, this.fields);
    if (stated) {
      return {
        commutesInTime: !rates.some((rate) => reads(rate, Reads.progress)),
        symbols: derived?.symbols ?? [],
        // The clock is written in terms of h too, so the stated flow's own h has to be replaced first.
        advance: (duration, inTime) =>
          stated.next
            .map(substitution([STEP], [duration]))
            .map(terms[0].atTime)
            .map(inTime),
      };
    }
    if (derived) return derived;
    const message = `${scheme.name} needs the exact flow of ${namesOf(parts)} in ${equation.name}, which cannot be derived.`;
    const remedy =
      parts.length === 1
        ? `State it, as in "flow ${parts[0].name}: ${equation.fields[0].name} = ..." over a time h, or take a scheme for semilinear(L, N).`
        : "Give these parts to different operators, or join them into one part and state its flow.";
    return fail(parts[0].span, "no-flow", message, remedy);
  }

  private watchGrowth(exponential: Exponential, flow: Flow): void {
    const { equation, grid, scheme } = this.splitting;
    const { terms } = exponential;
    if (terms.every(({ coefficient }) => coefficient.reality === "real" && constantValue(coefficient).re > 0)) return;
    const parts = namesOf(this.partsOf(exponential));
    if (this.warnings.has(parts)) return;
    const scale = terms.length === 1 ? terms[0].coefficient : ONE;
    const rate = Math.max(0, ...flow.symbols.map((symbol) => amplification(multiply(scale, symbol), equation, grid)));
    if (rate === 0) return;
    const size = grid ? `, the highest by a factor of exp(${Number(rate.toPrecision(3))} h)` : "";
    const message = `The flow ${formatFlow(exponential, scheme.form.operators)} of the part ${parts} amplifies high modes${size}.`;
    const remedy =
      "Rounding errors may swamp the solution. Take a scheme whose steps suit this part, or one for semilinear(L, N).";
    this.warnings.set(parts, warning(exponential.span, "amplifying-flow", message, remedy));
  }
}

export function bindSplitting(splitting: Splitting, written: readonly Exponential[]): BoundStep {
  const { equation, scheme, groups, mayMerge } = splitting;
  const composer = new Composer(splitting);
  const flows = mergeFlows(written);
  const isComplex = flows.some(({ terms }) => terms.some(({ coefficient }) => coefficient.reality !== "real"));
  if (isComplex) {
    const ticks = groups.flatMap((_, operator) =>
      composer.isTimed(operator) ? flows.map((flow) => composer.tick(flow, operator)) : [],
    );
    requireAnalytic(
      equation,
      scheme,
      ticks.some(({ reality }) => reality !== "real"),
    );
  }

  // Try each operator's first flow by itself, so that all the parts that have none are reported together.
  const faults = new Faults();
  for (const operator of groups.keys()) {
    faults.attempt(() => composer.compose(flows.filter((flow) => soleOperator(flow) === operator).slice(0, 1)));
  }
  faults.raise();

  const [first, last] = [flows[0], flows[flows.length - 1]];
  const operator = flows.length > 2 ? soleOperator(first) : undefined;
  // A real field is made real again at the end of a complex step, which comes between the two flows.
  const projects = isComplex && equation.fields.some(({ complex }) => !complex);
  const merges =
    mayMerge &&
    operator !== undefined &&
    operator === soleOperator(last) &&
    !projects &&
    !composer.keepsOwnTime(operator);
  const next = merges ? composer.compose(flows.slice(1, -1), [first]) : composer.compose(flows);
  const seam = merges
    ? {
        open: composer.compose([first]),
        bridge: composer.compose(mergeFlows([last, first])),
        close: composer.compose([last]),
      }
    : undefined;
  const roles =
    scheme.form.type === "equation"
      ? []
      : groups.map((parts, index) => `${scheme.form.operators[index]} = ${namesOf(parts)}`);
  return {
    next,
    seam,
    roles,
    labels: composer.labels,
    notes: composer.notes,
    warnings: [...composer.warnings.values()],
  };
}
