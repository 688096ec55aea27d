/** Sizes, shapes and mode numbers, as both engines count them. */

import { InputError } from "../errors.js";
import type { Spectrum } from "./engine.js";

export const pointCount = (shape: readonly number[]): number => shape.reduce((count, size) => count * size, 1);

/** The sizes of the stored spectrum: a real field keeps the modes 0 to n/2 of its last axis. */
export function spectrumShape(shape: readonly number[], spectrum: Spectrum): readonly number[] {
  return spectrum === "modes" ? shape : shape.with(-1, Math.floor(shape[shape.length - 1] / 2) + 1);
}

export function checkLength(length: number): void {
  if (!Number.isInteger(length) || length < 0) {
    throw new InputError(`The length of an array must be a whole number, but it is ${length}.`);
  }
}

export function checkShape(shape: readonly number[]): void {
  if (shape.length === 0 || !shape.every((size) => Number.isInteger(size) && size >= 1)) {
    throw new InputError(`A grid needs a positive whole number of points on each axis, but it has [${shape}].`);
  }
}

export function describeBytes(bytes: number): string {
  return bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(2)} GiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export function naturalOrder(size: number): Int32Array {
  return new Int32Array(size).map((_, index) => index);
}

/**
 * The signed mode of each entry of an array of the given shape, where `order` lists the modes along `axis` modulo
 * `size`.
 */
export function spreadModes(order: Int32Array, size: number, shape: readonly number[], axis: number): Int32Array {
  const inner = pointCount(shape.slice(axis + 1));
  return new Int32Array(pointCount(shape)).map((_, index) => {
    const mode = order[Math.floor(index / inner) % order.length];
    return 2 * mode >= size ? mode - size : mode;
  });
}
