/** Chooses the method for a scheme, and puts the verdict together. */

import { NoExpansionError } from "../algebra/series.js";
import type { Scheme } from "../graph/model.js";
import type { Diagnostic } from "../language/diagnostics.js";
import { refute, warnOfDrift } from "./claims.js";
import { type Method, NotApplicableError } from "./conditions.js";
import { guardEvaluation } from "./guard.js";
import { type FailedCondition, type Finding, judge } from "./judge.js";
import { lossesOf } from "./losses.js";
import { measureLocalError } from "./measured.js";
import { reversalConditions } from "./reversal.js";
import { lowest, sample } from "./sampling.js";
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
  /**
   * The first condition of the next order that fails. Null if the checker's reach ends first: the order may be higher.
   */
  readonly limit: FailedCondition | null;
  /** The first sign that the scheme is not symmetric. */
  readonly asymmetry: FailedCondition | null;
  /** An error for each false claim, and any warning about the scheme itself. */
  readonly diagnostics: readonly Diagnostic[];
}

type Result = Finding & { readonly method: Verdict["method"] };

const SERIES_DEPTHS = [2, 3, 5, 7, 9];
const DEEPEST_SERIES = 11;

function judged(method: Method, losses: readonly number[]): Result {
  return { ...judge(method, losses), method: method.name };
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

function sampleOrder(whole: System, losses: readonly number[], axes: number): Result {
  return sample(whole, axes, (system, shape, enough): Result => {
    const last = Math.min(DEEPEST_SERIES, enough + Math.max(...losses));
    try {
      return judged(seriesConditions(system, shape, [...SERIES_DEPTHS.filter((depth) => depth < last), last]), losses);
    } catch (thrown) {
      if (!(thrown instanceof NoExpansionError)) throw thrown;
      return { ...measureLocalError(system, shape, losses), method: "local error" };
    }
  });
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
  const losses = scheme.fields.map(() => 0);
  return sample(systemOf(scheme, step.next), axes, (system, shape) =>
    judge(reversalConditions(system, scheme.history, shape), losses),
  ).failure;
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
      diagnostics: [...diagnostics, ...warnOfDrift(scheme, found)],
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
