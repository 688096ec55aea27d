import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  exactArithmetic as exact,
  formatExact,
  fromExact,
  NotExactError,
  parseDecimal,
} from "../../src/algebra/exact.js";
import { SingularError } from "../../src/runtime/numbers/arithmetic.js";
import { preciseArithmetic } from "../../src/runtime/numbers/precise.js";

describe("exact numbers", () => {
  test.each([
    ["1.5e-03", "3/2000"],
    [".5", "1/2"],
    ["2.", "2"],
    ["-012E+2", "-1200"],
    ["0.1931833275037836", "482958318759459/2500000000000000"],
  ])("%s is %s", (text, wanted) => expect(formatExact(parseDecimal(text))).toBe(wanted));

  test.each(["", ".", "e3", "1.2.3", "1e", "1e999999999"])("%j is refused", (text) => {
    expect(() => parseDecimal(text)).toThrow(/Expected/);
  });

  test("complex values print as they are typed", () => {
    expect(formatExact(exact.divide(exact.one, exact.from(9, 3)))).toBe("1/10 - i/30");
    expect(formatExact(exact.from(0, -1))).toBe("-i");
    expect(formatExact(exact.from(-1, 1.5))).toBe("-1 + 3*i/2");
    expect(formatExact(exact.from(0.1))).toBe("3602879701896397/36028797018963968");
  });

  test("division undoes multiplication", () => {
    const value = fc.tuple(fc.integer(), fc.integer({ min: -2, max: 2 })).map(([re, im]) => exact.from(re + 0.5, im));
    fc.assert(
      fc.property(value, value, (z, w) => exact.isZero(exact.subtract(exact.divide(exact.multiply(z, w), w), z))),
      { seed: 1 },
    );
    expect(() => exact.divide(exact.one, exact.zero)).toThrow(SingularError);
  });

  test("functions have only their rational values", () => {
    expect(formatExact(exact.phi(3, exact.zero))).toBe("1/6");
    expect(formatExact(exact.log(exact.one))).toBe("0");
    expect(formatExact(exact.sqrt(exact.ratio(-9n, 4n)))).toBe("3*i/2");
    expect(formatExact(exact.sqrt(exact.from(-3, -4)))).toBe("1 - 2*i");
    const two = exact.from(2);
    for (const attempt of [() => exact.pi(), () => exact.phi(0, two), () => exact.log(two), () => exact.sqrt(two)]) {
      expect(attempt).toThrow(NotExactError);
    }
  });

  test("approximate rounds as the parser of JavaScript does", () => {
    fc.assert(
      fc.property(fc.bigInt({ min: 1n, max: 10n ** 19n }), fc.integer({ min: -300, max: 280 }), (digits, exponent) => {
        const text = `-${digits}e${exponent}`;
        expect(exact.approximate(parseDecimal(text)).re).toBe(Number(text));
      }),
      { seed: 2, numRuns: 500 },
    );
    expect(exact.approximate(exact.ratio(10n ** 900n + 1n, 3n * 10n ** 900n)).re).toBe(1 / 3);
  });

  test("values pass into other arithmetics", () => {
    const precise = preciseArithmetic(128);
    const value = fromExact(precise, exact.divide(exact.one, exact.from(9, 3)));
    expect(precise.approximate(value)).toEqual({ re: 0.1, im: -1 / 30 });
  });
});
