/**
 * Real transforms. Each row along the last axis is reduced to its modes 0 to n/2, and the leading axes then take
 * complex transforms. Imaginary parts that a real row cannot have are ignored.
 */

import type { ComplexArray, RealArray } from "../engine.js";
import { naturalOrder, pointCount, spreadModes } from "../shape.js";
import { pieceLength, planComplex } from "./complex-plan.js";
import { axisOrder, transformedModes } from "./factoring.js";
import { mirrorStage } from "./mirror-stage.js";
import type { Machine, Stage } from "./stage.js";

export interface RealPlan {
  forward(source: RealArray, target: ComplexArray): void;
  inverse(source: ComplexArray, target: RealArray): void;
}

/**
 * Rows of even length go through a complex transform of half the length. The spectrum holds rows of n/2 modes, and
 * after all of them the Nyquist mode of each row: rows of n/2 + 1 would put every other one out of alignment.
 */
class PackedPlan implements RealPlan {
  private readonly rows: number;
  private readonly half: number;
  private readonly piece: number;
  private readonly rowStage: Stage;
  private readonly mirror: Stage;
  private readonly leading: Stage;
  private readonly nyquist: Stage;
  private readonly work: ComplexArray;

  constructor(
    private readonly machine: Machine,
    leading: readonly number[],
    size: number,
  ) {
    this.rows = pointCount(leading);
    this.half = size / 2;
    // Packing takes two entries at a time, so only the last piece may have an odd length.
    this.piece = pieceLength(this.half % 2 === 0 ? this.half : size);
    this.rowStage = planComplex(machine, [this.half], 1);
    this.mirror = mirrorStage(machine, this.half);
    this.leading = planComplex(machine, leading, this.half);
    this.nyquist = planComplex(machine, leading, 1);
    this.work = machine.heap.complex(this.rows * (this.half + 1));
  }

  forward(source: RealArray, target: ComplexArray): void {
    const { rows, half, piece } = this;
    const count = rows * half;
    const re = target.re.address | 0;
    const im = target.im.address | 0;
    const reValues = target.re.values;
    const imValues = target.im.values;
    for (let start = 0, row = 0; start < count; start += piece) {
      const length = Math.min(piece, count - start);
      const at = start << 3;
      // An odd count runs over into the first Nyquist mode, which an earlier piece may have set.
      const firstNyquist = reValues[count];
      this.machine.backend.pack((source.address + 2 * at) | 0, (re + at) | 0, (im + at) | 0, length);
      reValues[count] = firstNyquist;
      imValues[count] = 0;
      this.rowStage.forward(re, im, re, im, start, length);
      this.mirror.forward(re, im, re, im, start, length);
      for (; row * half < start + length; row++) {
        const even = reValues[row * half];
        const odd = imValues[row * half];
        reValues[row * half] = (even + odd) / 2;
        reValues[count + row] = (even - odd) / 2;
        imValues[row * half] = 0;
        imValues[count + row] = 0;
      }
    }
    if (rows === 1) return;
    const nyquistRe = (re + 8 * count) | 0;
    const nyquistIm = (im + 8 * count) | 0;
    this.leading.forward(re, im, re, im, 0, count);
    this.nyquist.forward(nyquistRe, nyquistIm, nyquistRe, nyquistIm, 0, rows);
  }

  inverse(source: ComplexArray, target: RealArray): void {
    const { rows, half, piece, work } = this;
    const count = rows * half;
    const re = work.re.address | 0;
    const im = work.im.address | 0;
    if (rows > 1) {
      const sourceRe = source.re.address | 0;
      const sourceIm = source.im.address | 0;
      const at = count << 3;
      this.leading.inverse(sourceRe, sourceIm, re, im, 0, count);
      this.nyquist.inverse((sourceRe + at) | 0, (sourceIm + at) | 0, (re + at) | 0, (im + at) | 0, 0, rows);
    }
    const modes = rows > 1 ? work : source;
    const modeValues = modes.re.values;
    const reValues = work.re.values;
    const imValues = work.im.values;
    for (let start = 0, row = 0; start < count; start += piece) {
      const length = Math.min(piece, count - start);
      const at = start << 3;
      this.mirror.inverse(modes.re.address | 0, modes.im.address | 0, re, im, start, length);
      for (; row * half < start + length; row++) {
        const mean = modeValues[row * half];
        const nyquist = modeValues[count + row];
        reValues[row * half] = mean + nyquist;
        imValues[row * half] = mean - nyquist;
      }
      this.rowStage.inverse(re, im, re, im, start, length);
      this.machine.backend.unpack((target.address + 2 * at) | 0, (re + at) | 0, (im + at) | 0, length);
    }
  }
}

/** Rows of odd length take a full complex transform, one row at a time. Their modes are kept in natural order. */
class OddPlan implements RealPlan {
  private readonly rows: number;
  private readonly modes: number;
  private readonly places: number;
  private readonly rowStage: Stage;
  private readonly leading: Stage;
  private readonly line: ComplexArray;
  private readonly work: ComplexArray | undefined;

  constructor(
    private readonly machine: Machine,
    leading: readonly number[],
    private readonly size: number,
  ) {
    this.rows = pointCount(leading);
    this.modes = (size + 1) / 2;
    const { address } = machine.heap.real(Math.ceil(this.modes / 2));
    const offsets = new Uint32Array(machine.heap.buffer, address, this.modes);
    for (const [place, mode] of axisOrder(size, 1).entries()) {
      if (mode < this.modes) offsets[mode] = 8 * place;
    }
    this.places = address | 0;
    this.rowStage = planComplex(machine, [size], 1);
    this.leading = planComplex(machine, leading, this.modes);
    this.line = machine.heap.complex(size);
    this.work = this.rows > 1 ? machine.heap.complex(this.rows * this.modes) : undefined;
  }

  forward(source: RealArray, target: ComplexArray): void {
    const { rows, size, modes, places, line } = this;
    const { backend } = this.machine;
    const lineRe = line.re.address | 0;
    const lineIm = line.im.address | 0;
    const re = target.re.address | 0;
    const im = target.im.address | 0;
    for (let row = 0; row < rows; row++) {
      const at = (row * modes) << 3;
      backend.clear(lineIm, size << 3);
      this.rowStage.forward((source.address + 8 * row * size) | 0, lineIm, lineRe, lineIm, 0, size);
      line.im.values[0] = 0;
      backend.selectModes(lineRe, lineIm, (re + at) | 0, (im + at) | 0, places, modes);
    }
    this.leading.forward(re, im, re, im, 0, rows * modes);
  }

  /** A row is the real part of its mean plus twice its positive modes. */
  inverse(source: ComplexArray, target: RealArray): void {
    const { rows, size, modes, places, line } = this;
    const { backend } = this.machine;
    const lineRe = line.re.address | 0;
    const lineIm = line.im.address | 0;
    const spectrum = this.work ?? source;
    const re = spectrum.re.address | 0;
    const im = spectrum.im.address | 0;
    this.leading.inverse(source.re.address | 0, source.im.address | 0, re, im, 0, rows * modes);
    for (let row = 0; row < rows; row++) {
      const at = (row * modes) << 3;
      backend.clear(lineRe, size << 3);
      backend.clear(lineIm, size << 3);
      backend.spreadDoubled((re + at) | 0, (im + at) | 0, lineRe, lineIm, places, modes);
      line.re.values[0] /= 2;
      line.im.values[0] = 0;
      this.rowStage.inverse(lineRe, lineIm, (target.address + 8 * row * size) | 0, lineIm, 0, size);
    }
  }
}

export function planReal(machine: Machine, shape: readonly number[]): RealPlan {
  const size = shape[shape.length - 1];
  return new (size % 2 === 0 ? PackedPlan : OddPlan)(machine, shape.slice(0, -1), size);
}

/** The signed modes along `axis`, in the order that `planReal` stores them. */
export function halfModes(shape: readonly number[], axis: number): Int32Array {
  const leading = shape.slice(0, -1);
  const size = shape[leading.length];
  const region = (order: Int32Array): Int32Array =>
    axis < leading.length
      ? transformedModes(leading, order.length, axis)
      : spreadModes(order, size, [...leading, order.length], axis);
  if (size % 2 === 1) return region(naturalOrder((size + 1) / 2));
  const main = region(axisOrder(size / 2, 1));
  const modes = new Int32Array(main.length + pointCount(leading));
  modes.set(main);
  modes.set(region(Int32Array.of(size / 2)), main.length);
  return modes;
}
