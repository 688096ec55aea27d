import { type AnyArray, type Backend, type Domain, planesOf } from "./definition.js";
import { createEngine } from "./engine/create.js";
import type {
  ComplexArray,
  Engine,
  EngineName,
  LinkedKernel,
  RealArray,
  Spectrum,
  Transforms,
} from "./engine/engine.js";
import { InputError } from "./errors.js";
import { type Planes, sampleData } from "./field-data.js";
import { forEachPoint, pointCount, spacingOf } from "./grid.js";
import type { Complex } from "./numbers/arithmetic.js";
import type { Settings } from "./options.js";
import type { Formula, FormulaMaker } from "./tables/formula.js";
import { tabulate } from "./tables/tabulate.js";

export function viewOf(array: AnyArray): Planes {
  const [re, im] = planesOf(array).map(({ values }) => values);
  return { re, im };
}

/** Pairwise, so that the rounding grows with the logarithm of the length. */
function total(values: Float64Array, start: number, end: number): number {
  if (end - start > 128) {
    const middle = start + Math.floor((end - start) / 2);
    return total(values, start, middle) + total(values, middle, end);
  }
  let sum = 0;
  for (let index = start; index < end; index++) sum += values[index];
  return sum;
}

/** The backend on a Fourier grid. */
export class SpectralBackend implements Backend {
  readonly engine: EngineName;
  // Starts as a number, so that V8 stores it without allocating.
  time = 0;
  private readonly machine: Engine;
  private readonly transforms: Transforms;
  private readonly points: number;
  private readonly cellVolume: number;

  constructor(private readonly settings: Settings) {
    const { engine, grid, start } = settings;
    this.engine = engine;
    this.time = start;
    this.machine = createEngine(engine);
    this.transforms = this.machine.transforms(grid.map(({ points }) => points));
    this.points = pointCount(grid);
    this.cellVolume = grid.reduce((volume, axis) => volume * spacingOf(axis), 1);
  }

  link<Name extends string>(binary: string): Readonly<Record<Name, LinkedKernel>> {
    return this.machine.link(binary);
  }

  private lengthOf(domain: Domain): number {
    return domain === "points" ? this.points : this.transforms.modeCount(domain);
  }

  real(domain: Domain): RealArray {
    return this.machine.real(this.lengthOf(domain));
  }

  complex(domain: Domain): ComplexArray {
    return this.machine.complex(this.lengthOf(domain));
  }

  allFinite(array: AnyArray): boolean {
    return "re" in array
      ? this.machine.allFinite(array.re) && this.machine.allFinite(array.im)
      : this.machine.allFinite(array);
  }

  /** For values at the grid's points that a formula gave. `what` names them in the message. */
  requireFiniteData(array: AnyArray, what: string): void {
    // Sampling it onto itself finds the point to report.
    if (!this.allFinite(array)) sampleData(viewOf(array), this.settings.grid, viewOf(array), what);
  }

  complexParam(name: string, otherwise?: Complex): Complex {
    const value = this.settings.params.has(name) ? this.settings.params.get(name) : otherwise;
    if (value === undefined) throw new InputError(`The param ${name} has no default. Pass params: { ${name}: ... }.`);
    const { re, im }: { re?: unknown; im?: unknown } =
      typeof value === "object" && value !== null ? value : { re: value, im: 0 };
    if (typeof re === "number" && typeof im === "number" && Number.isFinite(re) && Number.isFinite(im))
      return { re, im };
    throw new InputError(
      `The param ${name} is not a finite number. Check its value, or those that its default is made of.`,
    );
  }

  realParam(name: string, otherwise?: number): number {
    const { re, im } = this.complexParam(name, otherwise === undefined ? undefined : { re: otherwise, im: 0 });
    if (im === 0) return re;
    throw new InputError(
      `The param ${name} is real in this stepper. Declare it complex and generate the stepper again.`,
    );
  }

  given(name: string, otherwise: AnyArray | null, target: AnyArray, time?: number): void {
    const data = this.settings.givens.get(name);
    if (data !== undefined) sampleData(data, this.settings.grid, viewOf(target), `The given ${name}`, time);
    else if (!otherwise) throw new InputError(`The given ${name} has no default. Pass givens: { ${name}: ... }.`);
    else {
      this.copy(otherwise, target);
      if (time === undefined) this.requireFiniteData(target, `The given ${name}`);
    }
  }

  private axis(axis: number): Settings["grid"][number] {
    const found = this.settings.grid[axis];
    if (!found) throw new InputError(`A formula uses the axis ${"xyz"[axis]}, which the grid lacks. Add that axis.`);
    return found;
  }

  spacing(axis: number): number {
    return spacingOf(this.axis(axis));
  }

  coordinate(axis: number, { values }: RealArray): void {
    this.axis(axis);
    forEachPoint(this.settings.grid, (index, position) => {
      values[index] = position[axis];
    });
  }

  private wavenumbers(spectrum: Spectrum, axis: number, odd: boolean): Float64Array {
    const { start, end, points } = this.axis(axis);
    const numbers = this.transforms.modeNumbers(spectrum, axis);
    const result = new Float64Array(numbers.length);
    const fundamental = (2 * Math.PI) / (end - start);
    for (let index = 0; index < result.length; index++) {
      result[index] = odd && 2 * numbers[index] === -points ? 0 : fundamental * numbers[index];
    }
    return result;
  }

  wavenumber(spectrum: Spectrum, axis: number, target: RealArray): void {
    const wavenumbers = this.wavenumbers(spectrum, axis, false);
    target.values.set(wavenumbers);
  }

  oddWavenumber(spectrum: Spectrum, axis: number, target: RealArray): void {
    const wavenumbers = this.wavenumbers(spectrum, axis, true);
    target.values.set(wavenumbers);
  }

  laplacian(spectrum: Spectrum, target: RealArray): void {
    target.values.fill(0);
    for (const axis of this.settings.grid.keys()) {
      const wavenumbers = this.wavenumbers(spectrum, axis, false);
      const { values } = target;
      for (let index = 0; index < values.length; index++) values[index] -= wavenumbers[index] ** 2;
    }
  }

  tabulate(
    domain: Domain,
    outputs: readonly AnyArray[],
    inputs: readonly (AnyArray | number | Complex)[],
    build: (make: FormulaMaker, ...inputs: Formula[]) => Formula[],
  ): void {
    const along = (spectrum: Spectrum, odd: boolean): RealArray[] =>
      this.settings.grid.map((_, axis) => {
        const values = this.wavenumbers(spectrum, axis, odd);
        return { length: values.length, address: 0, values };
      });
    const wavenumbers =
      domain === "points" ? undefined : { wavenumber: along(domain, false), oddWavenumber: along(domain, true) };
    tabulate(outputs, inputs, build, wavenumbers);
  }

  forward(source: ComplexArray, target: ComplexArray): void {
    this.transforms.forward(source, target);
  }

  inverse(source: ComplexArray, target: ComplexArray): void {
    this.transforms.inverse(source, target);
  }

  forwardReal(source: RealArray, target: ComplexArray): void {
    this.transforms.forwardReal(source, target);
  }

  inverseReal(source: ComplexArray, target: RealArray): void {
    this.transforms.inverseReal(source, target);
  }

  copy(source: AnyArray, target: AnyArray): void {
    if (source === target) return;
    if ("re" in source && "re" in target) {
      target.re.values.set(source.re.values);
      target.im.values.set(source.im.values);
    } else if ("values" in source && "values" in target) {
      target.values.set(source.values);
    } else throw new TypeError("A real and a complex array cannot be copied into each other.");
  }

  integral({ values }: RealArray): number {
    return this.cellVolume * total(values, 0, values.length);
  }

  mean({ values }: RealArray): number {
    return total(values, 0, values.length) / values.length;
  }

  max({ values }: RealArray): number {
    let largest = Number.NEGATIVE_INFINITY;
    for (let index = 0; index < values.length; index++) largest = Math.max(largest, values[index]);
    return largest;
  }

  min({ values }: RealArray): number {
    let smallest = Number.POSITIVE_INFINITY;
    for (let index = 0; index < values.length; index++) smallest = Math.min(smallest, values[index]);
    return smallest;
  }
}
