/** `stepwright`: the three steps of the command line, as functions. */

import { stateAsCsv } from "./io/csv.js";
import { readInput, readTemplates, type SchemeInput } from "./io/read.js";
import { ensureWritable, writeAtomically, writeGenerated } from "./io/write.js";
import { fail } from "./language/diagnostics.js";
import { type CheckOptions, type CheckResult, checkInput } from "./pipeline/check.js";
import type { GeneratedModule, GenerateOptions as Generation } from "./pipeline/generate.js";
import type { RunOptions as Running, RunResult } from "./pipeline/run.js";

export { type Diagnostic, SourceError } from "./language/diagnostics.js";
export type { Verdict } from "./order/verdict.js";
export { ClaimError } from "./pipeline/claim-error.js";
export type { CheckOptions, CheckResult, RunResult, SchemeInput };

export interface GenerateOptions extends Generation {
  /** The folder to write to. Without it nothing is written. */
  readonly out?: string;
}

export interface GenerateResult {
  /** The paths that were written. */
  readonly files: readonly string[];
  readonly steppers: readonly GeneratedModule[];
}

export interface RunOptions extends Running {
  /** A .csv file for the final state. */
  readonly out?: string;
}

/** The verdict on each scheme. A false claim is part of the result; bad input throws a SourceError. */
export function check(input: SchemeInput, options: CheckOptions = {}): CheckResult {
  return checkInput(readInput(input), options);
}

/** A stepper, its kernels and its order test for each problem. With `equation` and `scheme` the input is optional. */
export async function generate(input: SchemeInput | undefined, options: GenerateOptions = {}): Promise<GenerateResult> {
  // Loaded here and in `run`, so that `check` does not wait for the template engine.
  const { generateInput } = await import("./pipeline/generate.js");
  const steppers = await generateInput(readInput(input), options, readTemplates());
  const files =
    options.out === undefined
      ? []
      : writeGenerated(
          options.out,
          steppers.flatMap((stepper) => stepper.files),
        );
  return { files, steppers };
}

/** Generates a problem's stepper and runs it. */
export async function run(input: SchemeInput, options: RunOptions = {}): Promise<RunResult> {
  const { out } = options;
  if (out !== undefined && !/\.csv$/i.test(out)) {
    fail(null, "wrong-option", `Cannot tell what format "${out}" should have.`, "End the name with .csv.");
  }
  const source = readInput(input);
  if (out !== undefined) ensureWritable(out);
  const { runInput } = await import("./pipeline/run.js");
  const result = await runInput(source, options, readTemplates());
  if (out !== undefined) writeAtomically(out, stateAsCsv(result.stepper));
  return result;
}
