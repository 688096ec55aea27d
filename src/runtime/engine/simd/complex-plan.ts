/**
 * A complex transform over any number of axes, as one list of stages whose blocks nest.
 *
 * The list is run depth first: once a stage has split the array, each piece goes through all the later stages while
 * it is in cache. The pieces are independent of one another.
 */

import { pointCount } from "../shape.js";
import { chirpStage, convolutionLength } from "./chirp-stage.js";
import { factorAxis } from "./factoring.js";
import { radixStages } from "./radix-stage.js";
import { CACHED_LENGTH, type Machine, type Stage, type Sweep } from "./stage.js";

/** As many whole blocks as stay in cache, and at least one. */
export function pieceLength(blockLength: number): number {
  return blockLength * Math.max(1, Math.floor(CACHED_LENGTH / blockLength));
}

function nest(outer: Stage, inner: Stage): Stage {
  const piece = pieceLength(inner.blockLength);
  return {
    blockLength: outer.blockLength,
    forward(sourceRe, sourceIm, targetRe, targetIm, start, length) {
      outer.forward(sourceRe, sourceIm, targetRe, targetIm, start, length);
      for (let at = start, end = start + length; at < end; at += piece) {
        inner.forward(targetRe, targetIm, targetRe, targetIm, at, Math.min(piece, end - at));
      }
    },
    inverse(sourceRe, sourceIm, targetRe, targetIm, start, length) {
      for (let at = start, end = start + length; at < end; at += piece) {
        inner.inverse(sourceRe, sourceIm, targetRe, targetIm, at, Math.min(piece, end - at));
      }
      outer.inverse(targetRe, targetIm, targetRe, targetIm, start, length);
    },
  };
}

function copyStage({ backend }: Machine, blockLength: number): Stage {
  const copy: Sweep = (sourceRe, sourceIm, targetRe, targetIm, start, length) => {
    if (sourceRe === targetRe) return;
    backend.copy((sourceRe + 8 * start) | 0, (targetRe + 8 * start) | 0, length << 3);
    backend.copy((sourceIm + 8 * start) | 0, (targetIm + 8 * start) | 0, length << 3);
  };
  return { blockLength, forward: copy, inverse: copy };
}

function axisStages(machine: Machine, size: number, columns: number): Stage[] {
  const factoring = factorAxis(size, columns);
  if (factoring) return radixStages(machine, factoring, columns);
  return [chirpStage(machine, size, columns, planComplex(machine, [convolutionLength(size)], 1))];
}

/** Transforms over `shape`, each of whose points has `columns` entries. `transformedModes` gives the order. */
export function planComplex(machine: Machine, shape: readonly number[], columns: number): Stage {
  const stages = shape.flatMap((size, axis) => axisStages(machine, size, pointCount(shape.slice(axis + 1)) * columns));
  return stages.length === 0 ? copyStage(machine, columns) : stages.reduceRight((inner, outer) => nest(outer, inner));
}
