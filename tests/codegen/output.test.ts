import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "stepwright";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SpectralBackend } from "../../src/runtime/spectral-backend.js";
import { EQUATIONS } from "../equations.js";
import { compile, ROOT, scratchFolder, stepwright, tool, withGenericData } from "../support.js";

describe("transforms in a step, as stated and as counted", () => {
  test.each([
    ["nls", "strang", 2],
    ["nls", "strang(A = potential, B = kinetic)", 2],
    ["nls", "lie", 2],
    ["nls", "yoshida4", 6],
    ["coupled_nls", "strang", 4],
    ["kdv", "etdrk4", 8],
    ["kdv", "exponential_ab4", 2],
    ["allen_cahn", "hochbruck_ostermann", 10],
    ["sine_gordon", "strang", 2],
    ["sine_gordon", "deuflhard", 2],
    ["driven_wave", "verlet", 2],
  ])("%s by %s: %d", async (equation, scheme, transforms) => {
    const compiled = await compile(EQUATIONS, { equation, scheme });
    const stepper = withGenericData(compiled, { step: 1e-4 });
    stepper.advance(5);
    const spies = (["forward", "inverse", "forwardReal", "inverseReal"] as const).map((name) =>
      vi.spyOn(SpectralBackend.prototype, name),
    );
    onTestFinished(() => void vi.restoreAllMocks());
    stepper.advance(10);
    expect([compiled.transforms, spies.reduce((total, spy) => total + spy.mock.calls.length, 0) / 10]).toEqual([
      transforms,
      transforms,
    ]);
  });
});

test("a long composition shares its kernels, tables and arrays", async () => {
  const [{ text }] = (await compile(EQUATIONS, { equation: "shaken_nls", scheme: "sofroniou_spaletta10" })).files;
  // One for each part, and one for the potential at a stage's time.
  expect(new Set(/function step[\s\S]*?\n {2}}/.exec(text)?.[0].match(/kernels\.\w+/g)).size).toBe(3);
  // 17 flows between the stages up to the centre, one across steps and one at either end.
  expect(text.match(/const propagator\d* = backend/g)).toHaveLength(19);
  expect(text).toMatch(/70 transforms .* and [123] work arrays/);
});

test("the output does not depend on what was compiled before", async () => {
  const folder = scratchFolder();
  expect(stepwright(["generate", "examples/kdv.scheme", "--out", folder]).status).toBe(0);
  await generate({ text: EQUATIONS }, { equation: "whitham", scheme: "krogstad" });
  const [{ files }] = (await generate(join(ROOT, "examples/kdv.scheme"))).steppers;
  for (const { name, text } of files) expect(readFileSync(join(folder, name), "utf8")).toBe(text);
});

const AWKWARD = `${EQUATIONS}
equation awkward {
  field constructor, ψ: complex
  param __proto__ = 1 + i, Math = 2 * re(__proto__), unused = 1, required
  given new: complex
  part one: constructor' = i * lap * constructor # */ throw 1; /*
    + ψ, ψ' = Dy * ψ
  part two: ψ' = __proto__ * phi(2, i * Math) * new * constructor^2 * required
  invariant toString = integral(ψ)
}
scheme quoted for semilinear(L, N) {
  cite "*/ throw new Error(\`\${1}\u2028'); /* {{name}} \\"
  next u = exp(h * L) * (u + h * N(t, u))
}
equation still { field u: real; part none: u' = 0 }`;

test("generated files pass the type checker, the linter and their own tests, whatever the user wrote", async () => {
  const folder = scratchFolder({
    "tsconfig.json": JSON.stringify({ extends: "../../tsconfig.json", include: ["*.ts"], exclude: [] }),
    "vitest.config.js": "export default {};",
    "biome.json": JSON.stringify({ root: true, vcs: { enabled: false } }),
  });
  const pairs = [
    ["awkward", "quoted"],
    ["still", "etd1"],
    ["rabi", "strang"],
    ["coupled_waves", "deuflhard"],
    ["managed_nls", "yoshida4"],
    ["whitham", "exponential_ab3"],
  ];
  for (const [equation, scheme] of pairs) await generate({ text: AWKWARD }, { equation, scheme, out: folder });
  for (const name of ["soliton", "kdv", "breather", "resonance"])
    await generate(join(ROOT, "examples", `${name}.scheme`), { out: folder });
  for (const result of [
    tool("typescript/bin/tsc", ["--noEmit"], folder),
    tool("@biomejs/biome/bin/biome", ["lint", "--error-on-warnings"], folder),
    tool("vitest/vitest.mjs", ["run"], folder),
  ]) {
    expect(result.status, result.stdout + result.stderr).toBe(0);
  }
});

test("the generated test fails when the stepper falls short of the checked order", async () => {
  const folder = scratchFolder({ "vitest.config.js": "export default {};" });
  const spoil = async (example: string, right: RegExp, wrong: string) => {
    const [path] = (await generate(join(ROOT, "examples", `${example}.scheme`), { out: folder })).files;
    const text = readFileSync(path, "utf8");
    expect(text).toMatch(right);
    writeFileSync(path, text.replace(right, wrong));
  };
  await spoil("soliton", /1\.70241\d+/, "1.71");
  // This one still converges at its order, but to the solution of another equation.
  await spoil("breather", /make\.ratio\(1n, 2n\)/, "make.ratio(51n, 100n)");
  await spoil("kdv", /(?<=\(half, .*)0\.5 \* h/, "0.501 * h");
  const result = tool("vitest/vitest.mjs", ["run"], folder);
  expect(result.stdout).toMatch(/Tests +3 failed \(3\)/);
  expect(result.stderr.match(/AssertionError: the stepper misses/g)).toHaveLength(3);
});
