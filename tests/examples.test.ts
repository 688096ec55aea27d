import { join } from "node:path";
import { run } from "stepwright";
import { describe, expect, test } from "vitest";
import { ENGINES, ROOT } from "./support.js";

/** The errors that an independent implementation gives, at the step and at half of it. */
const CASES = [
  { file: "soliton", step: 0.01, errors: [1.46375e-8, 9.141e-10] },
  { file: "kdv", step: 0.002, errors: [1.99541e-7, 1.18903e-8] },
  { file: "kdv", scheme: "two_step", step: 0.0005, errors: [4.97794e-5, 1.24382e-5] },
  { file: "breather", step: 0.02, errors: [4.78724e-2, 1.19655e-2] },
  { file: "resonance", step: 0.001, errors: [1.93673e-2, 9.67139e-3] },
];

describe.each(ENGINES)("on %s", (engine) => {
  test.each(CASES)("$file at step $step has the independent errors", async ({ file, scheme, step, errors }) => {
    for (const [halvings, expected] of errors.entries()) {
      const result = await run(join(ROOT, "examples", `${file}.scheme`), {
        scheme,
        engine,
        step: step / 2 ** halvings,
      });
      expect(result.engine).toBe(engine);
      expect(Math.abs(Number(result.error) / expected - 1)).toBeLessThan(expected < 1e-8 ? 1e-2 : 1e-3);
    }
  });
});
