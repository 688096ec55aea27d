/**
 * From the transform Z of a real row packed as x[2j] + i x[2j+1], to the row's own modes 0 < k < n/2, and back:
 *
 *     4 X[k] = (Z[k] + conj Z[n/2 - k]) - i exp(-2πi k/n) (Z[k] - conj Z[n/2 - k])
 *
 * (Cooley, Lewis and Welch, The fast Fourier transform algorithm: programming considerations in the calculation of
 * sine, cosine and Laplace transforms, 1970). X[k] takes the place of Z[k]. In digit-reversed order the mirrors of
 * neighbours are nearly always neighbours, so most modes are read two at a time.
 */

import { MIRROR_ENTRY_BYTES, type MirrorPass } from "../backend.js";
import type { RealArray } from "../engine.js";
import { rootOfUnity } from "../roots.js";
import { axisOrder } from "./factoring.js";
import type { Machine, Stage, Sweep } from "./stage.js";

export function mirrorStage({ heap, backend }: Machine, half: number): Stage {
  const order = axisOrder(half, 1);
  const placeOfMode = new Int32Array(half);
  for (let place = 0; place < half; place++) placeOfMode[order[place]] = place;
  const mirrorOf = (place: number): number => placeOfMode[half - order[place]];

  const adjacent: number[] = [];
  const scattered: number[] = [];
  for (let place = 1; place < half; place++) {
    const mirror = mirrorOf(place);
    if (mirror > place + 2 && mirrorOf(place + 1) === mirror - 1) adjacent.push(place, ++place);
    else if (mirror >= place) scattered.push(place);
  }
  // An odd one out takes both lanes.
  if (scattered.length % 2 === 1) scattered.push(scattered[scattered.length - 1]);

  const tabulate = (places: readonly number[]): RealArray => {
    const table = heap.real((places.length / 2) * (MIRROR_ENTRY_BYTES / 8));
    const bytes = new DataView(heap.buffer, table.address);
    places.forEach((place, position) => {
      const entry = (position >> 1) * MIRROR_ENTRY_BYTES;
      const lane = position % 2;
      const root = rootOfUnity(order[place], 2 * half);
      bytes.setFloat64(entry + 8 * lane, root.im, true);
      bytes.setFloat64(entry + 16 + 8 * lane, -root.re, true);
      bytes.setUint32(entry + 32 + 4 * lane, 8 * place, true);
      bytes.setUint32(entry + 40 + 4 * lane, 8 * mirrorOf(place), true);
    });
    return table;
  };
  const tables = [tabulate(adjacent), tabulate(scattered)];
  const starts = tables.map((table) => table.address | 0);
  const ends = tables.map((table) => (table.address + 8 * table.length) | 0);

  const createSweep =
    (...passes: MirrorPass[]): Sweep =>
    (sourceRe, sourceIm, targetRe, targetIm, start, length) => {
      const at = start << 3;
      for (let kind = 0; kind < passes.length; kind++) {
        if (starts[kind] === ends[kind]) continue;
        passes[kind](
          (sourceRe + at) | 0,
          (sourceIm + at) | 0,
          (targetRe + at) | 0,
          (targetIm + at) | 0,
          (length / half) | 0,
          half << 3,
          starts[kind],
          ends[kind],
        );
      }
    };
  return {
    blockLength: half,
    forward: createSweep(backend.separateAdjacent, backend.separateGathered),
    inverse: createSweep(backend.combineAdjacent, backend.combineGathered),
  };
}
