/** The problems fix one set of params, and most fix one dimension. These tests go beyond both. */

import { run } from "stepwright";
import { expect, test } from "vitest";

const PLANE = "grid x = fourier(0, 2*pi, 48), y = fourier(0, 2*pi, 48)";
const LINE = "grid x = fourier(0, 2*pi, 64)";
const WAVE = "0.5 + 0.4 * exp(i*x) + 0.3 * sin(x + y)";
const RIPPLE = "0.5 + 0.4 * sin(x + 1) + 0.3 * cos(x + y)";

function trial(equation: string, scheme: string, grid: string, data: string) {
  const statements = [`equation ${equation}`, `scheme ${scheme}`, grid, data, "time 0 to 0.5 step 0.002"];
  return run({ text: `problem trial {\n${statements.join("\n")}\n}` });
}

// With a fourth-order scheme the error is near step⁴ = 2e-11; a wrong term would be seen at order 1.
const ACCURACY = 1e-9;

test.each([
  ["nls(g = 0.7)", PLANE, `u = ${WAVE}`],
  ["gross_pitaevskii(g = 1.3, V = cos(x) * sin(y))", PLANE, `u = ${WAVE}`],
  ["coupled_nls(g = 0.7, cross = -0.4)", PLANE, `u = ${WAVE}, v = ${RIPPLE}`],
  ["klein_gordon(m = 1.5, g = 0.7)", PLANE, `u = ${RIPPLE}, v = cos(y)`],
  ["sine_gordon(c = 0.7)", PLANE, `u = ${RIPPLE}, v = cos(y)`],
  ["kdv(a = 1.5, b = 0.3)", LINE, "u = 0.5 + 0.4 * sin(x + 1)"],
])("%s keeps its invariants on generic data", async (equation, grid, data) => {
  const invariants = Object.entries((await trial(equation, "krogstad", grid, `initial ${data}`)).invariants);
  expect(invariants.length).toBeGreaterThan(0);
  for (const [name, { initial, final }] of invariants) {
    expect(Math.abs(Number(final) / Number(initial) - 1), name).toBeLessThan(ACCURACY);
  }
});

// An exponential integrator reads the part and a splitting reads its stated flow, so the two check each other.
// The data vanish at the origin, and the diffusion is weak enough for the splitting's backward steps.
test.each([
  ["allen_cahn(epsilon = 0.2)", "1.5 * sin(x) + sin(y)"],
  ["ginzburg_landau(mu = 0, alpha = -0.5, beta = 2)", "sin(x) + i * sin(y)"],
  ["ginzburg_landau(mu = -1, alpha = 0, beta = 0)", "sin(x) + i * sin(y)"],
])("the stated flow of %s agrees with its part", async (equation, data) => {
  const grid = "grid x = fourier(0, 2*pi, 16), y = fourier(0, 2*pi, 16)";
  const [split, whole] = await Promise.all(
    ["blanes_moan_s6", "exprk5s8"].map(async (scheme) => {
      const { re, im } = (await trial(equation, scheme, grid, `initial u = ${data}`)).stepper.get("u");
      return [...re, ...im];
    }),
  );
  expect(Math.max(...split.map((value, index) => Math.abs(value - whole[index])))).toBeLessThan(ACCURACY);
});
