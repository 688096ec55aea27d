import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EQUATIONS } from "../equations.js";
import { compile, diagnosticsOf, measuredOrder, verdictOf } from "../support.js";

const semilinear = (body: string) => `scheme s for semilinear(L, N) { F(s, w) = L * w + N(s, w); ${body} }`;
const oscillator = (body: string) => `scheme s for oscillator(W, f) { g(s, w) = f(s, w) - W^2 * w; ${body} }`;

const ADAMS = "n = F(t, u); next u = u + h * (23*n - 16*previous(n) + 5*previous(previous(n)))/12";
const STORMER = "next u = 2*u - previous(u) + h^2 * g(t, u)";

describe("the checked order is the one that runs", () => {
  test.each([
    [semilinear("next u = 1/(1 - h*L) * (u + h * N(t, u))"), 1, false, "exact"],
    [semilinear("next u = u + h * F(t + h/2, u + h/2 * F(t, u))"), 2, false, "exact"],
    // A stage at the wrong time is seen only through the derivative in t.
    [semilinear("next u = u + h * F(t, u + h/2 * F(t, u))"), 1, false, "exact"],
    [semilinear("next u = exp(h*L) * u + 1/L * (exp(h*L) * N(t, u) - N(t, u))"), 1, false, "exact"],
    [semilinear("start with etd1; next u = exp(2*h*L) * previous(u) + 2*h * exp(h*L) * N(t, u)"), 2, true, "exact"],
    [
      semilinear(
        "start with etd1; next u = 1/(3 - 2*h*L) * (4*u - previous(u) + 2*h * (2*N(t, u) - N(t - h, previous(u))))",
      ),
      2,
      false,
      "exact",
    ],
    [semilinear(`start with etd1; ${ADAMS}`), 2, false, "exact"],
    [semilinear(`start with exponential_ab2; ${ADAMS}`), 3, false, "exact"],
    [semilinear(`start with strang; ${ADAMS}`), 3, false, "exact"],
    [
      semilinear(
        "start with etd2rk; p = u + h * (3*F(t, u) - previous(F(t, u)))/2; next u = u + h * (5*F(t + h, p) + 8*F(t, u) - previous(F(t, u)))/12",
      ),
      3,
      false,
      "exact",
    ],
    [
      semilinear(
        "a = u + h * F(t, u); b = 0.75*u + 0.25*(a + h * F(t + h, a)); next u = 0.33333333333333*u + 0.66666666666667*(b + h * F(t + h/2, b))",
      ),
      3,
      false,
      "digits",
    ],
    [semilinear("next u = u + h * F(t + h/2, u + h/2 * F(t, u)) + h^2 * u"), 1, false, "sampled"],
    [semilinear("next u = exp(-h^3 * lap^2) * (u + h * F(t + h/2, u + h/2 * F(t, u)))"), 2, false, "sampled"],
    [semilinear("next u = u + h * F(t, u) + h^2 * sqrt(h) * u"), 1, false, "measured"],
    [oscillator("next v = v + h * g(t, u); next u = u + h * next v"), 1, false, "exact"],
    [
      oscillator("next u = u + h*v + h^2/2 * g(t, u); next v = v + h/2 * (g(t, u) + g(t + h, next u))"),
      2,
      true,
      "exact",
    ],
    [oscillator("w = 1/(2 - 2^(1/3)); step = palindrome(deuflhard(w*h) >> deuflhard((1 - 2*w)*h))"), 4, true, "digits"],
    // A position in a two-step formula loses two powers of h, and a velocity that is not fed back loses none.
    [oscillator(`start with verlet; ${STORMER}; next v = previous(v) + 2*h * g(t, u)`), 2, true, "exact"],
    [oscillator(`start with verlet; ${STORMER}; next v = (next u - u)/h + h/2 * g(t + h, next u)`), 2, true, "exact"],
    [oscillator(`start with verlet; ${STORMER}; next v = (next u - u)/h`), 1, false, "exact"],
    [
      oscillator(`start with verlet; ${STORMER.replace("g(t,", "g(t + h,")}; next v = previous(v) + 2*h * g(t, u)`),
      1,
      false,
      "exact",
    ],
    [oscillator(`start with etd1; ${STORMER}; next v = previous(v) + 2*h * g(t, u)`), 2, true, "exact"],
    [
      `scheme euler for semilinear(L, N) { next u = u + h * (L * u + N(t, u)) }
 ${oscillator(`start with euler; ${STORMER}; next v = previous(v) + 2*h * g(t, u)`)}`,
      1,
      true,
      "sampled",
    ],
  ])("%s", async (text, order, symmetric, evidence) => {
    const compiled = await compile(`${EQUATIONS}${text}`, { equation: "driven_wave", scheme: "s" });
    expect(compiled.verdict).toMatchObject({ order, symmetric, evidence });
    expect(measuredOrder(compiled)).toBeCloseTo(Number(order), 0.5);
  });
});

test.each([
  "next u = u",
  "next u = u + N(t, u)",
  "next u = exp(L) * u + h * N(t, u)",
  "next u = u + h * F(t, 2*u)",
  "next u = u + h * F(0, u)",
])("%s is inconsistent", (body) => {
  expect(verdictOf(semilinear(body)).order).toBe(0);
});

test("a failure names the tree, or the starter", () => {
  expect(verdictOf(semilinear("claims order 2; next u = u + h * F(t, u + h/2 * F(t, u))")).limit).toEqual({
    condition: "the coefficient of h^2 N_t",
    expected: "1/2",
    actual: "0",
    miss: 0.5,
  });
  expect(verdictOf(semilinear(`claims order 3; start with etd1; ${ADAMS}`)).diagnostics[0].message).toMatch(
    /in the starter etd1/,
  );
});

test("a filter that is not even breaks the symmetry, however high its power", () => {
  const text = (power: number) =>
    oscillator(
      `kick(s, w) = h/2 * (1 + (h*W)^${power}) * g(s, w); next u = u + h * (v + kick(t, u)); next v = v + kick(t, u) + kick(t + h, next u)`,
    );
  expect([verdictOf(text(12)), verdictOf(text(13))]).toMatchObject([
    { order: 2, symmetric: true },
    { order: 2, symmetric: false },
  ]);
});

test("random three-stage tableaux have the order that Butcher's conditions give", () => {
  const eighths = fc.integer({ min: 1, max: 8 });
  const property = fc.property(eighths, eighths, fc.constantFrom(1, 2, 3), (first, second, order) => {
    fc.pre(first !== second);
    // Kutta's family of order 3, spoilt in the last condition of the next order up to the one wanted.
    const text = semilinear(`c2 = ${first}/8; c3 = ${second}/8
      b2 = (c3/2 - 1/3) / (c2 * (c3 - c2)) ${order === 1 ? "+ 1/100" : ""}; b3 = (1/3 - c2/2) / (c3 * (c3 - c2))
      a32 = ${order === 2 ? "1.01" : "1"} / (6 * b3 * c2)
      k1 = F(t, u); k2 = F(t + c2*h, u + c2*h*k1); k3 = F(t + c3*h, u + h * ((c3 - a32)*k1 + a32*k2))
      next u = u + h * ((1 - b2 - b3)*k1 + b2*k2 + b3*k3)`);
    expect(verdictOf(text)).toMatchObject({ order, evidence: "exact" });
  });
  fc.assert(property, { seed: 2, numRuns: 20 });
});

test("rounded weights of the state itself get a warning, since their error does not fall with the step", () => {
  const verdict = verdictOf(semilinear("next u = 0.333333 * u + 0.666666 * (u + 3/2 * h * F(t, u))"));
  expect(verdict).toMatchObject({
    order: 1,
    claimsHold: true,
    diagnostics: [{ severity: "warning", code: "rounding-drift" }],
  });
});

test("previous(next u) is u, and a formula that merely equals next u is not", () => {
  const text = (earlier: string) =>
    oscillator(`next u = u + h * v; next v = v + h * g(t, next u) + h^2 * previous(${earlier})`);
  expect(diagnosticsOf(text("next u"))).toEqual([]);
  expect(diagnosticsOf(text("u + h * v"))).toMatchObject([{ remedy: expect.stringContaining("start with") }]);
});
