/**
 * A random instance of an equation or a form. Params and givens are random too, since a stepper can be created with
 * any.
 */

import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import type { Series, SeriesArithmetic } from "../algebra/series.js";
import { withDefaults } from "../graph/lower/problem.js";
import type { Equation } from "../graph/model.js";
import { constantValue } from "../graph/properties.js";
import type { Complex } from "../runtime/numbers/arithmetic.js";
import { type Precise, preciseArithmetic } from "../runtime/numbers/precise.js";
import type { InstanceShape } from "./shapes.js";

export type Value = Series<Precise>;
export type Values = SeriesArithmetic<Precise>;

/** The direction of a line through the axes. */
const ASKEW = [1, 0.6875, -1.3125];

export class Instance {
  /** The axes along which the data vary. */
  readonly rank: number;
  readonly size: number;
  /** For each stored mode or point, its signed number or its index along each axis. */
  readonly modes: readonly (readonly number[])[];
  readonly indices: readonly (readonly number[])[];
  private readonly generator = mersenne(1);
  private readonly draws = new Map<string, number>();
  private readonly roots = new Map<number, Precise[]>();

  /** `fundamental` is the wavenumber of the first mode. */
  constructor(
    readonly shape: InstanceShape,
    readonly fundamental: number,
    private readonly equation: Equation | undefined,
  ) {
    const { points } = shape;
    const axes = shape.line ? 1 : shape.axes;
    this.rank = axes;
    this.size = points ** axes;
    this.indices = Array.from({ length: this.size }, (_, flat) =>
      Array.from({ length: axes }, (_, axis) => Math.floor(flat / points ** (axes - 1 - axis)) % points),
    );
    this.modes = this.indices.map((index) => index.map((place) => (place < points / 2 ? place : place - points)));
  }

  /** Along one of the equation's axes. An `odd` wavenumber is 0 at the Nyquist mode. */
  wavenumber(mode: readonly number[], axis: number, odd: boolean): number {
    const number = mode[this.shape.line ? 0 : axis];
    return odd && number === -this.shape.points / 2
      ? 0
      : number * this.fundamental * (this.shape.line ? ASKEW[axis] : 1);
  }

  /** A number of either sign and of a size between 1/2 and 1, the same whenever `key` is. */
  random(key: string): number {
    const uniform = this.draws.get(key) ?? 2 * uniformFloat64(this.generator) - 1;
    this.draws.set(key, uniform);
    return (uniform + Math.sign(uniform)) / 2;
  }

  /** Somewhat below the default, which keeps roots real and logarithms finite where the default does. */
  param(name: string, complex: boolean): Complex {
    const param = this.equation?.params.find((candidate) => candidate.name === name);
    const written = param && this.equation && withDefaults(this.equation)(param.node);
    const { re, im } = written?.constant ? constantValue(written) : { re: 0, im: 0 };
    const near = (value: number, key: string): number => (value || 0.4) * (1 - Math.abs(this.random(key)) / 8);
    return { re: near(re, `re ${name}`), im: complex ? near(im, `im ${name}`) : 0 };
  }

  /** Random data with a positive mean, on the grid's points. */
  field(values: Values, key: string, complex: boolean): Value[] {
    const spectrum = this.modes.map((mode) => {
      const height = mode.reduce((total, number) => total + Math.abs(number), 0);
      const [re, im] = [this.random(`re ${key} ${mode}`), this.random(`im ${key} ${mode}`)];
      const size = 0.8 * 2 ** (-this.shape.decay * height);
      return height === 0 ? values.from(size * Math.abs(re), size * im) : values.from(size * re, size * im);
    });
    const data = this.transform(values, spectrum, 1);
    const half = values.from(0.5);
    return complex ? data : data.map((value) => values.multiply(half, values.add(value, values.conjugate(value))));
  }

  private rootsOfUnity(bits: number): Precise[] {
    const arithmetic = preciseArithmetic(bits);
    const { points } = this.shape;
    const root = (index: number): Precise =>
      arithmetic.phi(0, arithmetic.multiply(arithmetic.pi(), arithmetic.from(0, (2 * index) / points)));
    const roots = this.roots.get(bits) ?? Array.from({ length: points }, (_, index) => root(index));
    this.roots.set(bits, roots);
    return roots;
  }

  /** The sum of a Fourier series for `sign` 1, and its coefficients for -1. */
  transform(values: Values, data: readonly Value[], sign: 1 | -1): Value[] {
    const [axes, { points }] = [this.rank, this.shape];
    const roots = this.rootsOfUnity(values.bits).map((root) => values.constant(root));
    const line = (entries: readonly Value[]): Value[] => {
      if (entries.length === 1) return [...entries];
      const [even, odd] = [0, 1].map((parity) => line(entries.filter((_, index) => index % 2 === parity)));
      const turned = odd.map((value, index) =>
        index === 0
          ? value
          : values.multiply(roots[(points + (sign * index * points) / entries.length) % points], value),
      );
      return [
        ...even.map((value, index) => values.add(value, turned[index])),
        ...even.map((value, index) => values.subtract(value, turned[index])),
      ];
    };
    const scale = values.from(1 / this.size);
    const result = sign === 1 ? [...data] : data.map((value) => values.multiply(scale, value));
    for (let axis = 0; axis < axes; axis++) {
      const stride = points ** (axes - 1 - axis);
      for (const [start, index] of this.indices.entries()) {
        if (index[axis] !== 0) continue;
        const places = Array.from({ length: points }, (_, place) => start + place * stride);
        for (const [place, value] of line(places.map((flat) => result[flat])).entries()) result[places[place]] = value;
      }
    }
    return result;
  }
}
