/** The commands' results as text for people. */

import { formatComplex } from "../graph/format.js";
import type { CheckResult, GenerateResult, RunResult, Verdict } from "../index.js";
import { countOf } from "../language/diagnostics.js";
import { describeFailure } from "../order/claims.js";
import { summarize } from "../order/verdict.js";
import type { Listing } from "../pipeline/list.js";
import type { Complex } from "../runtime/index.js";

function table(rows: readonly (readonly string[])[], indent = ""): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length))) ?? [];
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(widths[column])).join("  ")).trimEnd());
}

function headline(verdict: Verdict): string {
  return `${verdict.name}: ${summarize(verdict)}`;
}

export function checkReport({ schemes }: CheckResult): string[] {
  if (schemes.length === 0) return ["No faults, and no scheme to check."];
  return schemes.flatMap((verdict) => [
    `${headline(verdict)}${verdict.claimsHold ? "" : "; a claim is false"}`,
    ...(verdict.limit ? [`  order ${verdict.order + 1} fails on ${describeFailure(verdict.limit)}`] : []),
  ]);
}

export function generateReport({ files, steppers }: GenerateResult): string[] {
  const summaries = steppers.map(
    ({ verdict, transforms }) => `${headline(verdict)}; ${countOf(transforms, "transform")} a step`,
  );
  return [...summaries, ...files.map((path) => `wrote ${path}`)];
}

function formatChange(initial: number | Complex, final: number | Complex): string {
  const [before, after] = [initial, final].map((value) => (typeof value === "number" ? { re: value, im: 0 } : value));
  const change = Math.hypot(after.re - before.re, after.im - before.im);
  return `${formatComplex(before, 12)}, changed by ${change === 0 ? 0 : change.toExponential(1)}`;
}

export function runReport({
  problem,
  verdict,
  time,
  steps,
  engine,
  error,
  invariants,
  steppingSeconds,
}: RunResult): string[] {
  return [
    headline(verdict),
    `${problem}: t = ${time} after ${countOf(steps, "step")}, in ${steppingSeconds.toPrecision(2)} s on ${engine}`,
    ...table(
      [
        ...(error === null ? [] : [["error", error.toExponential(5)]]),
        ...Object.entries(invariants).map(([name, { initial, final }]) => [name, formatChange(initial, final)]),
      ],
      "  ",
    ),
  ];
}

export function listReport({ schemes, equations }: Listing): string[] {
  const claims = ({ order, symmetric }: Listing["schemes"][number]): string =>
    `order ${order ?? "?"}${symmetric ? ", symmetric" : ""}`;
  return [
    "Schemes",
    ...table(
      schemes.map((scheme) => [scheme.name, scheme.form, claims(scheme), scheme.title ?? ""]),
      "  ",
    ),
    "",
    "Equations, and their problems",
    ...table(
      equations.map(({ name, title, problems }) => [name, title ?? "", problems.join(", ")]),
      "  ",
    ),
  ];
}
