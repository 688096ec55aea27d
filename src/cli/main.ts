#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { type CheckOptions, check, type GenerateOptions, generate, type RunOptions, run } from "../index.js";
import { packageVersion, readCatalogue } from "../io/read.js";
import { type Diagnostic, error, formatDiagnostic } from "../language/diagnostics.js";
import { listCatalogue } from "../pipeline/list.js";
import { failureOf, Status } from "./failure.js";
import { checkReport, generateReport, listReport, runReport } from "./report.js";

// Read ahead of the parser, because a mistake in the other options has to be reported in JSON too.
const wantsJson = process.argv.includes("--json");

function print(value: object, lines: () => readonly string[]): void {
  process.stdout.write(
    wantsJson
      ? `${JSON.stringify(value, null, 2)}\n`
      : lines()
          .map((line) => `${line}\n`)
          .join(""),
  );
}

function show(diagnostic: Diagnostic): void {
  process.stderr.write(`${formatDiagnostic(diagnostic).trimEnd()}\n\n`);
}

function parseNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a decimal number, such as 0.01 or 1e-3.");
}

const program = new Command("stepwright")
  .description("Check a time integrator's order, generate a fast stepper from it, and run it.")
  .version(packageVersion())
  .showHelpAfterError('"stepwright COMMAND --help" lists the options.')
  .addHelpText("after", "\nExit status: 0 success, 1 a false claim or a failed run, 2 bad input.")
  .exitOverride();

function command(name: string, description: string): Command {
  return program.command(name).description(description).option("--json", "print one JSON value on standard output");
}

const FILE = "a .scheme file, or a name from the catalogue";
const SCHEME = "a scheme in place of the problem's own, such as strang or 'strang(A = a, B = b)'";
const IGNORE_CLAIMS = ["--ignore-claims", "go on although a claim is false"] as const;

command("check", "find the order and symmetry of each scheme, and test its claims")
  .argument("<file>", FILE)
  .option("--scheme <name>", "check this scheme alone")
  .action((file: string, options: CheckOptions) => {
    const result = check(file, options);
    print(result, () => checkReport(result));
    [...result.warnings, ...result.schemes.flatMap(({ diagnostics }) => diagnostics)].forEach(show);
    if (!result.schemes.every(({ claimsHold }) => claimsHold)) process.exitCode = Status.failed;
  });

command("generate", "write a stepper, its SIMD kernels and its order test for each problem")
  .argument("[file]", `${FILE}; not needed with --equation and --scheme from the catalogue`)
  .requiredOption("--out <folder>", "where to write")
  .option("--problem <name>", "this problem alone")
  .option("--equation <name>", "an equation instead of a problem, such as nls or 'nls(g = 1)'")
  .option("--scheme <name>", SCHEME)
  .option(...IGNORE_CLAIMS)
  .action(async (file: string | undefined, options: GenerateOptions) => {
    const result = await generate(file, { ...options, onWarning: show });
    print({ files: result.files }, () => generateReport(result));
  });

command("run", "generate a problem's stepper and run it")
  .argument("<file>", FILE)
  .option("--problem <name>", "the problem to run, where there are several")
  .option("--scheme <name>", SCHEME)
  .option("--step <size>", "the step, in place of the problem's", parseNumber)
  .option("--until <time>", "the end time, in place of the problem's", parseNumber)
  .option("--engine <name>", "simd (the default) or portable")
  .option("--out <file>", "write the final state to a .csv file")
  .option(...IGNORE_CLAIMS)
  .action(async (file: string, options: RunOptions) => {
    const progress = (await import("./progress.js")).createProgress();
    const result = await run(file, { ...options, onWarning: show, onProgress: progress.update }).finally(progress.stop);
    print({ ...result, stepper: undefined }, () => runReport(result));
  });

command("list", "show the catalogue's schemes, equations and problems").action(() => {
  const listing = listCatalogue(readCatalogue());
  print(listing, () => listReport(listing));
});

// A reader that stops early, such as head, is no fault.
process.stdout.on("error", (failure: NodeJS.ErrnoException) => {
  if (failure.code !== "EPIPE") throw failure;
});

try {
  await program.parseAsync();
} catch (thrown) {
  if (thrown instanceof CommanderError) {
    // Commander has printed the help, the version or its own message.
    process.exitCode = thrown.exitCode === 0 ? Status.success : Status.badInput;
    if (thrown.exitCode !== 0)
      print({ diagnostics: [error(null, "wrong-option", thrown.message, "See --help.")] }, () => []);
  } else {
    const { status, diagnostics } = failureOf(thrown);
    diagnostics.forEach(show);
    print({ diagnostics }, () => []);
    process.exitCode = status;
  }
}
