import type { GeneratedFile } from "../codegen/file.js";
import { generateStepper, type Templates } from "../codegen/generate.js";
import { fail } from "../language/diagnostics.js";
import type { Verdict } from "../order/verdict.js";
import { chooseProblems, type Input } from "./input.js";
import { choosePair, chooseProblem, prepareTargets, type TargetOptions } from "./targets.js";

export interface GenerateOptions extends TargetOptions {
  /** With `scheme`, generate for this equation and no problem: "nls", or "nls(g = 1)". */
  readonly equation?: string;
}

export interface GeneratedModule {
  readonly name: string;
  readonly verdict: Verdict;
  /** Transforms in a step. */
  readonly transforms: number;
  /** The stepper, its kernels and its order test. */
  readonly files: readonly GeneratedFile[];
}

export async function generateInput(
  input: Input,
  options: GenerateOptions,
  templates: Templates,
): Promise<GeneratedModule[]> {
  const { equation, problem, scheme } = options;
  if (equation !== undefined && problem !== undefined) {
    fail(null, "conflicting-options", "A problem has its own equation.", "Give --problem or --equation, not both.");
  }
  const targets = prepareTargets(input, options, () => {
    if (equation !== undefined) return [() => choosePair(input, equation, scheme)];
    const problems = chooseProblems(input, problem, "Add one, or give --equation and --scheme.");
    return problems.map((declared) => () => chooseProblem(input, declared, scheme));
  });
  const generateOne = async (target: (typeof targets)[number]): Promise<GeneratedModule> => {
    const { files, cost } = await generateStepper(target, templates);
    return { name: target.name, verdict: target.verdict, transforms: cost.transforms, files };
  };
  return Promise.all(targets.map(generateOne));
}
