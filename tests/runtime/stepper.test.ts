import { fourier, InputError, measureOrder, NonFiniteError } from "stepwright/runtime";
import { describe, expect, test } from "vitest";
import { createStepper as createCondensate } from "../../generated/gross_pitaevskii_strang.js";
import { createStepper as createKdv } from "../../generated/kdv_etdrk4.js";
import { EQUATIONS } from "../equations.js";
import { compile, distance, ENGINES, finalState, stateOf, withGenericData } from "../support.js";

const grid = [fourier(0, 2 * Math.PI, 6)];

describe.each(ENGINES)("on %s", (engine) => {
  test("one stepper serves any grid in one to three dimensions, with params and givens set at creation", () => {
    for (const points of [[17], [6, 5], [7, 4, 10]]) {
      const axes = points.map((count) => fourier(0, 2 * Math.PI, count));
      const stepper = createCondensate({
        grid: axes,
        step: 0.1,
        start: 1,
        engine,
        params: { g: 3 },
        givens: { V: 0.25 },
      });
      const wave =
        (time: number) =>
        (...position: number[]) => {
          const phase = position.reduce((total, value, axis) => total + (axis % 2 ? -value : 2 * value), 0);
          const frequency = [2, 2.5, 4.5][points.length - 1] + 3.25;
          return { re: Math.cos(phase - frequency * time), im: Math.sin(phase - frequency * time) };
        };
      stepper.set("u", wave(0));
      stepper.advanceTo(1.35);
      const final = stateOf(stepper);
      stepper.set("u", wave(0.35));
      expect(distance(final, stateOf(stepper))).toBeLessThan(1e-13);
      expect([stepper.engine, stepper.time, stepper.steps]).toEqual([engine, 1.35, 4]);
    }
  });

  test("a run that turns non-finite stops at that step and names the field", async () => {
    const text = "equation e { field u, w: real; part slow: u' = 1; part burst: w' = sqrt(0.95 - u) }";
    const stepper = (await compile(text, { equation: "e", scheme: "lie" })).createStepper({
      grid,
      step: 0.125,
      engine,
    });
    expect(() => stepper.advanceTo(5)).toThrow(new NonFiniteError(1, "w"));
    expect(() => stepper.get("u")).toThrow(NonFiniteError);
  });
});

test("data come as constants, functions or arrays, with the last axis running fastest", () => {
  const stepper = createCondensate({ grid: [fourier(0, 2, 2), fourier(10, 13, 3)], step: 1 });
  stepper.set("u", (x, y) => ({ re: x, im: y }));
  expect(stateOf(stepper)).toEqual([0, 0, 0, 1, 1, 1, 10, 11, 12, 10, 11, 12]);
  expect([...stepper.coordinates(1)]).toEqual([10, 11, 12]);
  stepper.set("u", [1, 2, 3, 4, 5, 6]);
  const { re } = stepper.get("u");
  stepper.set("u", { re: new Float64Array(6), im: re });
  re.fill(9);
  expect(stateOf(stepper)).toEqual([0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6]);
  stepper.set("u", { re: 1, im: 2 });
  expect(stepper.invariants().mass).toBe(30);
});

test("bad data are refused, and leave the field as it was", () => {
  const stepper = createKdv({ grid, step: 0.1 });
  stepper.set("u", 1);
  const cases = [
    [[1, 2], /needs 6 values/],
    [(x: number) => 1 / (x - Math.PI), /not finite at x = 3\.14/],
    [{ re: 2, im: 1 }, /is real in this stepper/],
    [() => undefined, /not a number/],
    ["2", /not a number/],
  ] as const;
  for (const [data, words] of cases) expect(() => stepper.set("u", data)).toThrow(words);
  expect(() => stepper.set("v", 0)).toThrow('no field "v". It has: u.');
  expect([...stepper.get("u").re]).toEqual([1, 1, 1, 1, 1, 1]);
});

test.each([
  [{ step: 0 }, /other than 0/],
  [{ dt: 0.1 }, /no option "dt"/],
  [{ grid: grid[0] }, /array of axes/],
  [{ grid: [] }, /1 to 3 axes/],
  [{ engine: "gpu" }, /no engine "gpu"/],
  [{ params: { G: 1 } }, /no param "G". It has: g/],
  [{ params: { g: Number.NaN } }, /not a finite number/],
  [{ params: { g: { re: 1, im: 1 } } }, /real in this stepper/],
  [{ givens: { V: (x: number) => ({ re: x, im: x }) } }, /real in this stepper/],
  [{ givens: { V: (x: number, t: number) => x * t } }, /To let it depend on time/],
  [{ grid: [1, 2, 3].map(() => fourier(0, 1, 4096)) }, /GiB|memory/],
])("createStepper refuses %j", (options, words) => {
  const create = () => createCondensate({ grid, step: 0.1, ...options });
  expect(create).toThrow(InputError);
  expect(create).toThrow(words);
});

test("a given that depends on time can be replaced by a function", async () => {
  const compiled = await compile(EQUATIONS, { equation: "shaken_nls", scheme: "yoshida4" });
  const stepper = withGenericData(compiled, { step: 0.05, givens: { V: (x: number, t: number) => Math.sin(x - t) } });
  stepper.advanceTo(0.5);
  expect(() => withGenericData(compiled, { step: 0.05, givens: { V: Math.sin } })).toThrow("function of (x, t)");
  expect(
    distance(stateOf(stepper), await finalState(EQUATIONS, "shaken_nls(V = sin(x - t))", "yoshida4", 0.05)),
  ).toBeLessThan(1e-14);
});

test.each(["strang", "exponential_ab3", "deuflhard"])(
  "%s starts afresh when the step or a field changes",
  async (scheme) => {
    const compiled = await compile(EQUATIONS, { equation: "driven_wave", scheme });
    const continued = withGenericData(compiled, { step: 0.01 });
    const expectFreshRun = (end: number) => {
      const fresh = withGenericData(compiled, { step: continued.step, start: continued.time });
      for (const { name } of continued.fields) fresh.set(name, continued.get(name));
      for (const stepper of [fresh, continued]) stepper.advanceTo(end);
      expect(stateOf(continued)).toEqual(stateOf(fresh));
    };
    continued.advanceTo(0.105);
    continued.step = 0.02;
    expectFreshRun(0.3);
    continued.set("u", Math.sin);
    expectFreshRun(0.5);
  },
);

test("a negative step undoes a symmetric scheme, and time does not otherwise turn back", async () => {
  const stepper = withGenericData(await compile(EQUATIONS, { equation: "shaken_nls", scheme: "strang" }), {
    step: 0.1,
  });
  const start = stateOf(stepper);
  stepper.advanceTo(1);
  expect(() => stepper.advanceTo(0.99)).toThrow(/cannot reach 0\.99/);
  stepper.step = -0.1;
  stepper.advanceTo(0);
  expect(distance(stateOf(stepper), start)).toBeLessThan(1e-14);
});

test("measureOrder tells an exact run from one that never converges", async () => {
  const orderOf = async (rate: string) => {
    const compiled = await compile(`equation e { field u: real; part only: u' = ${rate} }`, {
      equation: "e",
      scheme: "etd1",
    });
    return measureOrder({ create: (step) => withGenericData(compiled, { step }), step: 0.02, wanted: 0.75 }).order;
  };
  expect([await orderOf("lap * u"), await orderOf("sqrt(-u)")]).toEqual([Number.POSITIVE_INFINITY, Number.NaN]);
});
