import { join } from "node:path";
import fc from "fast-check";
import { check, run, SourceError } from "stepwright";
import { describe, expect, test } from "vitest";
import { EQUATIONS } from "../equations.js";
import { diagnosticsOf, scratchFolder, verdictOf } from "../support.js";

/** The distance between two formulas, on a grid that resolves them. */
async function distanceBetween(formula: string, expected: string) {
  const text = `equation e { field u: complex; part none: u' = 0 }
    problem p {
      equation e; scheme etd1; grid x = fourier(0, 2*pi, 96); time 0 to 0 step 1
      s = sin(x); rho = 2 + cos(x)
      initial u = ${formula}
      exact u = ${expected}
    }`;
  return (await run({ text })).error;
}

describe("expressions", () => {
  test.each([
    ["2^3^2", "512"],
    ["-2^2", "-4"],
    ["2^-1", "0.5"],
    ["1 - 2 - 3", "-4"],
    ["12 / 2 / 3 * 5", "10"],
    ["1.5e-03 + .5 + 2. + 1E2", "102.5015"],
    ["3 * -s", "-(3 * s)"],
    ["(-8)^(1/3)", "1 + sqrt(3) * i"],
    ["e^(i * π)", "-1"],
    ["max(exp(i*x) + exp(-i*x))", "2"],
    ["sech(1000 * rho + i)", "0"],
    ["1 +\n 2 # comment\n\n + 3 *\n (4\n + 5)", "30"],
  ])("%j is %s", async (formula, expected) => {
    expect(await distanceBetween(formula, expected)).toBeLessThan(1e-13);
  });

  test.each([
    ["Dx * s / rho", "(2 * cos(x) + 1) / rho^2"],
    ["(Dx * s) / rho", "cos(x) / rho"],
    ["s * lap * s", "-s^2"],
    ["Dx * s * Dx * s", "cos(2*x)"],
    ["Dx * s + s", "cos(x) + s"],
    ["1/(1 - lap) * s", "s / 2"],
    ["sin(2 * abs(kx)) / abs(kx) * rho", "4 + sin(2) * cos(x)"],
    ["inverse(Dx) * rho", "s"],
    ["1/lap * (exp(lap) * rho - rho)", "2 + (1 - 1/e) * cos(x)"],
    ["mean(rho) + integral(s^2) + max(rho) + min(rho)", "6 + pi"],
    ["dx", "pi / 48"],
  ])("a multiplier reaches to the end of its term: %s", async (formula, expected) => {
    expect(await distanceBetween(formula, expected)).toBeLessThan(1e-11);
  });
});

describe("names", () => {
  test("definitions stand in any order, may be Greek, and shadow built-in names", () => {
    const text = "scheme s for split(K, P) { step = exp(θ*h*K) >> exp(h*P) >> exp(z*h*K); z = 1 - θ; θ = e; e = 1/2 }";
    expect(verdictOf(text)).toMatchObject({ order: 2, symmetric: true });
  });

  test("a file's own scheme shadows the catalogue's, but not inside the catalogue", () => {
    const { schemes } = check({
      text: `scheme strang for split(A, B) { step = exp(h*A) >> exp(h*B) }
        scheme mine for split(A, B) { step = strang(h) }
        scheme theirs for split(A, B) { step = yoshida4(h) }`,
    });
    expect(schemes.map(({ order }) => order)).toEqual([1, 1, 4]);
  });

  test("a field named phi leaves the φ-functions callable", () => {
    const text = `equation e { field phi: real; part a: phi' = lap * phi; part b: phi' = -phi^3 }
      scheme s for e { next phi = exp(h * lap) * phi - h * phi(1, h * lap) * phi^3 }`;
    expect(verdictOf(text).order).toBe(1);
  });
});

describe("files", () => {
  const HALVES = "scheme halves for split(A, B) { step = strang(h/2) >> strang(h/2) }";

  test("imports are relative to the importer, may be indirect, and may form a circle", () => {
    const folder = scratchFolder({
      "main.scheme": 'import "./lib/one.scheme"\nscheme s for split(A, B) { step = halves(h) }',
      "lib/one.scheme": 'import "two.scheme"\nimport "../main.scheme"',
      "lib/two.scheme": HALVES,
    });
    expect(check(join(folder, "main.scheme")).schemes).toMatchObject([{ name: "s", order: 2 }]);
  });

  test("a fault in an imported file is shown there, and a name from two imports is refused", () => {
    const main = 'import "a.scheme"\nimport "b.scheme"\nscheme s for split(A, B) { step = halves(h) }';
    const twice = scratchFolder({ "main.scheme": main, "a.scheme": HALVES, "b.scheme": HALVES });
    expect(() => check(join(twice, "main.scheme"))).toThrow(/declared in .*a\.scheme and .*b\.scheme/);
    const broken = scratchFolder({
      "main.scheme": main,
      "a.scheme": `\n${HALVES.replace("h/2", "k/2")}`,
      "b.scheme": "",
    });
    expect(() => check(join(broken, "main.scheme"))).toThrow(/a\.scheme:2:\d+: error: "k" is not defined/);
  });

  test("a byte-order mark, UTF-16 and other line ends mean the same", () => {
    const text = "# Störmer\r\nscheme s for split(A, B) {\r\n\tstep = strang(h/2)\r\n\t\t>> strang(h/2)\r\n}\r\n";
    const folder = scratchFolder({
      "8.scheme": `\uFEFF${text}`,
      "16.scheme": Buffer.from(`\uFEFF${text}`, "utf16le"),
      "latin.scheme": Buffer.from(text.replaceAll("\n", ""), "latin1"),
    });
    for (const name of ["8", "16", "latin"]) expect(check(join(folder, `${name}.scheme`)).schemes[0].order).toBe(2);
  });

  test("a damaged file gives diagnostics with a place, and nothing else", () => {
    const insertion = fc.constantFrom(
      "",
      "(",
      ")",
      "[",
      "}",
      "{",
      "\n",
      "*",
      "'",
      ",",
      "=",
      "u",
      "lap",
      "h",
      "0",
      " ",
      '"',
      "#",
      "i",
      "^",
    );
    const damage = fc.tuple(fc.nat(EQUATIONS.length), fc.nat(3), insertion);
    const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (all, [at, length, insert]) => all.slice(0, at) + insert + all.slice(at + length),
        EQUATIONS,
      );
      for (const { place, remedy } of diagnosticsOf(text))
        expect([place !== null, remedy !== ""]).toEqual([true, true]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("absurd sizes are refused at once", () => {
    const scheme = (factor: string) => ({ text: `scheme s for split(A) { step = exp(${factor} * h * A) }` });
    for (const factor of ["1e999999999", "10^10^10", "exp(1e30)", `${"(".repeat(5000)}1${")".repeat(5000)}`]) {
      expect(() => check(scheme(factor))).toThrow(SourceError);
    }
  });
});
