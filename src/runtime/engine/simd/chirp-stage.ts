/** A whole axis with a large prime factor, by Bluestein's convolution: see `chirp`. Modes come out in natural order. */

import type { ComplexArray } from "../engine.js";
import { chirp } from "../roots.js";
import type { Machine, Stage, Sweep } from "./stage.js";

/** The shortest length that holds the convolution, among those with at most two slow passes. */
export function convolutionLength(size: number): number {
  const lengths = [1, 3, 5, 7, 9].map((odd) => {
    let length = 16 * odd;
    while (length < 2 * size - 1) length *= 2;
    return length;
  });
  return Math.min(...lengths);
}

/** `padded` transforms one line of `convolutionLength(size)`. */
export function chirpStage({ heap, backend }: Machine, size: number, columns: number, padded: Stage): Stage {
  const length = padded.blockLength;
  const { re, im } = chirp(size);
  const scaledChirp = (divisor: number): ComplexArray => {
    const table = heap.complex(size);
    table.re.values.set(re.map((value) => value / divisor));
    table.im.values.set(im.map((value) => value / divisor));
    return table;
  };
  const unscaled = scaledChirp(1);
  const scaled = scaledChirp(size);
  const filter = heap.complex(length);
  const work = heap.complex(length);
  const [chirpRe, chirpIm, filterRe, filterIm, workRe, workIm] = [unscaled, filter, work].flatMap((array) => [
    array.re.address | 0,
    array.im.address | 0,
  ]);

  // Both factors of the convolution are divided by its length when they are transformed, which is once too often.
  for (let index = 1 - size; index < size; index++) {
    filter.re.values[(index + length) % length] = length * re[Math.abs(index)];
    filter.im.values[(index + length) % length] = -length * im[Math.abs(index)];
  }
  padded.forward(filterRe, filterIm, filterRe, filterIm, 0, length);

  const blockLength = size * columns;
  const stride = 8 * columns;
  const multiply = columns === 1 ? backend.multiply : backend.multiplyStrided;
  const createSweep = (closing: ComplexArray): Sweep => {
    const closingRe = closing.re.address | 0;
    const closingIm = closing.im.address | 0;
    return (sourceRe, sourceIm, targetRe, targetIm, start, count) => {
      for (let block = start; block < start + count; block += blockLength) {
        for (let line = block; line < block + columns; line++) {
          const at = line << 3;
          multiply((sourceRe + at) | 0, (sourceIm + at) | 0, workRe, workIm, chirpRe, chirpIm, size, stride, 8);
          backend.clear((workRe + 8 * size) | 0, 8 * (length - size));
          backend.clear((workIm + 8 * size) | 0, 8 * (length - size));
          padded.forward(workRe, workIm, workRe, workIm, 0, length);
          backend.multiply(workRe, workIm, workRe, workIm, filterRe, filterIm, length);
          padded.inverse(workRe, workIm, workRe, workIm, 0, length);
          multiply(workRe, workIm, (targetRe + at) | 0, (targetIm + at) | 0, closingRe, closingIm, size, 8, stride);
        }
      }
    };
  };
  const sweep = createSweep(unscaled);
  return {
    blockLength,
    forward: createSweep(scaled),
    inverse: (sourceRe, sourceIm, targetRe, targetIm, start, count) =>
      sweep(sourceIm, sourceRe, targetIm, targetRe, start, count),
  };
}
