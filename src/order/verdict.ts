/** Chooses the method for a scheme, and holds what it finds against the scheme's claims. */

import { NoExpansionError } from "../algebra/series.js";
import type { Scheme } from "../graph/model.js";
import { axesNeeded, postOrder } from "../graph/node.js";
import { type Diagnostic, error } from "../language/diagnostics.js";
import type { Claim } from "../language/syntax.js";
import { type Method, NotApplicableError } from "./conditions.js";
import { guardEvaluation } from "./guard.js";
import { aliasFreeShape, type InstanceShape, smallShape } from "./instance.js";
import { type FailedCondition, type Finding, judge } from "./judge.js";
import { lossesOf } from "./losses.js";
import { measureLocalError } from "./measured.js";
import { reversalConditions } from "./reversal.js";
import { seriesConditions } from "./series.js";
import { type System, starterOn, systemOf } from "./system.js";
import { treeConditions } from "./trees.js";
import { mirrorConditions, wordConditions } from "./words.js";

export type Evidence = "exact" | "digits" | "sampled" | "measured";

export interface Verdict {
  readonly name: string;
  /** The classical order, with the starter's effect included. 0 is inconsistent. */
  readonly order: number;
  /** Not computed: always null. */
  readonly stiffOrder: number | null;
  readonly symmetric: boolean;
  readonly evidence: Evidence;
  readonly claimsHold: boolean;
  /** How the order was found. */
  readonly method: Method["name"] | "local error";
  /** With the evidence "digits": to how many the conditions hold, and their largest miss. */
  readonly digits: number | null;
  readonly residual: number | null;
  /** The first condition of the next order that fails. Null if the checker's reach ends first: the order may be higher. */
  readonly limit: FailedCondition | null;
  /** The first sign that the scheme is not symmetric. */
  readonly asymmetry: FailedCondition | null;
  /** One for each false claim. */
  readonly diagnostics: readonly Diagnostic[];
}

type Result = Finding & { readonly method: Verdict["method"] };

const SERIES_DEPTHS = [2, 3, 5, 7, 9, 11];

function judged(method: Method, losses: readonly number[]): Result {
  return { ...judge(method, losses), method: method.name };
}

function lowest(results: readonly Result[]): Result {
  return results.reduce((least, result) => (result.order < least.order ? result : least));
}

/** The instances to try. Where an axis is named, what holds on a line need not hold on the problem's own grid. */
function shapesFor(system: System, axes: number): InstanceShape[] {
  const roots = [...system.next, ...system.rates];
  const needed = axesNeeded(roots);
  const namesAxis = postOrder(roots, ({ type }) => type !== "given").some((node) => "axis" in node);
  return (axes > needed && namesAxis ? [needed, axes] : [needed]).map(system.equation ? aliasFreeShape : smallShape);
}

function findOrder(scheme: Scheme, losses: readonly number[], axes: number): Result {
  const { step, form } = scheme;
  if (step.type === "composition") return judged(wordConditions(step.flows, form.operators), [Math.max(...losses)]);
  try {
    return judged(treeConditions(scheme, step.next), losses);
  } catch (thrown) {
    if (!(thrown instanceof NotApplicableError || thrown instanceof NoExpansionError)) throw thrown;
  }
  return sampleOrder(systemOf(scheme, step.next), losses, axes);
}

function sampleOrder(system: System, losses: readonly number[], axes: number): Result {
  const onShape = (shape: InstanceShape): Result => {
    try {
      return judged(seriesConditions(system, shape, SERIES_DEPTHS), losses);
    } catch (thrown) {
      if (!(thrown instanceof NoExpansionError)) throw thrown;
      return { ...measureLocalError(system, shape, losses), method: "local error" };
    }
  };
  return lowest(shapesFor(system, axes).map(onShape));
}

/** A starter's steps are few, so their errors lose one power of h less than the scheme's own. */
function findOrderWithStarters(scheme: Scheme, axes: number): Result {
  const { step } = scheme;
  if (step.type === "composition" || scheme.history === 0)
    return findOrder(
      scheme,
      scheme.fields.map(() => 1),
      axes,
    );
  const losses = lossesOf(systemOf(scheme, step.next));
  const results = [findOrder(scheme, losses, axes)];
  const once = losses.map((loss) => Math.max(0, loss - 1));
  for (let starter = scheme.starter; starter; starter = starter.starter) {
    const sameFields = starter.form.type === scheme.form.type;
    const alone = findOrder(starter, sameFields ? once : starter.fields.map(() => Math.max(...once)), axes);
    // A starter for a wider form may do better on these fields, as exponential Euler does on a position.
    const special = !sameFields && alone.order < results[0].order ? starterOn(scheme, starter) : undefined;
    const { failure, ...result } = special ? sampleOrder(special, once, axes) : alone;
    results.push({
      ...result,
      failure: failure && { ...failure, condition: `${failure.condition}, in the starter ${starter.name}` },
    });
  }
  return lowest(results);
}

function findAsymmetry(scheme: Scheme, axes: number): FailedCondition | null {
  const { step, form } = scheme;
  if (step.type === "composition") return judge(mirrorConditions(step.flows, form.operators), [0]).failure;
  const system = systemOf(scheme, step.next);
  const onShape = (shape: InstanceShape): FailedCondition | null =>
    judge(
      reversalConditions(system, scheme.history, shape),
      scheme.fields.map(() => 0),
    ).failure;
  return shapesFor(system, axes).reduce<FailedCondition | null>((found, shape) => found ?? onShape(shape), null);
}

export function describeFailure({ condition, expected, actual, miss }: FailedCondition): string {
  const difference = expected !== "0" && actual !== "0" && miss < 1e-3 ? `, off by ${miss.toExponential(1)}` : "";
  return `${condition}: expected ${expected}, actual ${actual}${difference}`;
}

function refute(claim: Claim, scheme: Scheme, found: Result, asymmetry: FailedCondition | null): Diagnostic[] {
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
  const sampled = scheme.form.type === "equation" && found.method === "series";
  const remedy = sampled
    ? "Correct the scheme or the claim. The order must hold for any values of the params and givens."
    : found.failure.miss < 1e-3
      ? "Check the coefficients' digits, or the claim. A number with fewer than six digits is taken as exact."
      : "Correct the scheme or the claim.";
  return [error(claim.span, "false-claim", message, remedy)];
}

function evidenceOf({ method, exact }: Result): Evidence {
  if (method === "local error") return "measured";
  return method === "series" ? "sampled" : exact ? "exact" : "digits";
}

/** `axes` is the dimension of the grid on which the scheme will run, if that is known. */
export function verdictOn(scheme: Scheme, axes = 1): Verdict {
  return guardEvaluation(scheme.declaration.name.span, () => {
    const found = findOrderWithStarters(scheme, axes);
    const asymmetry = findAsymmetry(scheme, axes);
    const diagnostics = scheme.claims.flatMap((claim) => refute(claim, scheme, found, asymmetry));
    const evidence = evidenceOf(found);
    return {
      name: scheme.name,
      order: found.order,
      stiffOrder: null,
      symmetric: asymmetry === null,
      evidence,
      claimsHold: diagnostics.length === 0,
      method: found.method,
      digits: evidence === "digits" ? found.digits : null,
      residual: evidence === "digits" ? found.residual : null,
      limit: found.failure,
      asymmetry,
      diagnostics,
    };
  });
}

/** "order 4, symmetric (exact)". */
export function summarize({ order, limit, symmetric, evidence, digits, residual }: Verdict): string {
  const claim =
    order === 0
      ? "order 0, inconsistent"
      : `order ${limit ? "" : "at least "}${order}${digits === null ? "" : ` to ${digits} digits`}`;
  const support =
    residual === null
      ? evidence
      : `${evidence}, residual ${residual === 0 ? `below 1e-${digits}` : residual.toExponential(0)}`;
  return `${claim}, ${symmetric ? "" : "not "}symmetric (${support})`;
}
