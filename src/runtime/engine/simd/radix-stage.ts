/**
 * One pass of the mixed-radix transform, in place and without reordering.
 *
 * Read a line as a polynomial: its transform is its values at the roots of unity. A block holds the remainder modulo
 * x^(rm) - c, and a pass splits it into the r remainders modulo the factors x^m - d (Fiduccia, Polynomial evaluation
 * via the division algorithm: the fast Fourier transform revisited, 1972). The twiddles are constant over a block, so
 * the same loop serves every axis, with its lanes on neighbouring entries. The first pass of an axis has no twiddles
 * and applies the scale. The inverse runs the adjoint passes backwards.
 */

import { type Lanes, type PassKind, passName } from "../backend.js";
import type { RealArray } from "../engine.js";
import { rootOfUnity } from "../roots.js";
import { pointCount } from "../shape.js";
import { blockResidues, type Factoring } from "./factoring.js";
import type { Machine, Stage, Sweep } from "./stage.js";

interface Geometry {
  readonly radix: number;
  readonly legLength: number;
  /** The blocks that one entry of the table serves: two if they are interleaved, else one. */
  readonly group: number;
}

function twiddleTable({ heap }: Machine, earlier: readonly number[], { radix, group }: Geometry): RealArray {
  const residues = blockResidues(earlier);
  const entryLength = 2 * (radix - 1);
  const table = heap.real(residues.length * entryLength);
  const { values } = table;
  for (let block = 0; block < residues.length; block++) {
    const lane = block % group;
    for (let leg = 1; leg < radix; leg++) {
      const root = rootOfUnity(residues[block] * leg, residues.length * radix);
      const at = (block - lane) * entryLength + 2 * (leg - 1) * group + lane;
      values[at] = root.re;
      values[at + group] = root.im;
    }
  }
  return table;
}

function scaleTable({ heap }: Machine, scale: number): RealArray {
  const table = heap.real(1);
  table.values[0] = scale;
  return table;
}

function createSweep({ backend }: Machine, kind: PassKind, geometry: Geometry, table: RealArray): Sweep {
  const { radix, legLength, group } = geometry;
  const lanes: Lanes = group === 2 ? "interleaved" : legLength > 1 ? "columns" : "gathered";
  const pass = backend[passName(kind, radix, lanes)];
  const lastColumn = legLength > 1 && legLength % 2 === 1 ? backend[passName(kind, radix, "gathered")] : undefined;
  const blockLength = radix * legLength * group;
  const stride = (8 * legLength) | 0;
  const entryBytes = 16 * (radix - 1) * group;
  const entries = kind === "plain" ? 1 : (8 * table.length) / entryBytes;
  const first = table.address | 0;
  const end = (first + 8 * table.length) | 0;

  return (sourceRe, sourceIm, targetRe, targetIm, start, length) => {
    const blocks = (length / blockLength) | 0;
    const entry = start === 0 ? first : (first + (((start / blockLength) | 0) % entries) * entryBytes) | 0;
    const offset = start << 3;
    const fromRe = (sourceRe + offset) | 0;
    const fromIm = (sourceIm + offset) | 0;
    const toRe = (targetRe + offset) | 0;
    const toIm = (targetIm + offset) | 0;
    pass(fromRe, fromIm, toRe, toIm, blocks, stride, entry, first, end);
    if (lastColumn === undefined) return;
    const last = stride - 8;
    lastColumn(
      (fromRe + last) | 0,
      (fromIm + last) | 0,
      (toRe + last) | 0,
      (toIm + last) | 0,
      blocks,
      stride,
      entry,
      first,
      end,
    );
  };
}

/** The passes of one axis, whose neighbours are `columns` entries apart. */
export function radixStages(machine: Machine, { radices, isInterleaved }: Factoring, columns: number): Stage[] {
  return radices.map((radix, position): Stage => {
    const legLength = pointCount(radices.slice(position + 1)) * columns;
    const geometry = { radix, legLength, group: isInterleaved && legLength === 1 ? 2 : 1 };
    const blockLength = radix * legLength * geometry.group;
    if (position === 0) {
      const unscaled = createSweep(machine, "plain", geometry, scaleTable(machine, 1));
      return {
        blockLength,
        forward: createSweep(machine, "plain", geometry, scaleTable(machine, 1 / pointCount(radices))),
        inverse: (sourceRe, sourceIm, targetRe, targetIm, start, length) =>
          unscaled(sourceIm, sourceRe, targetIm, targetRe, start, length),
      };
    }
    const table = twiddleTable(machine, radices.slice(0, position), geometry);
    return {
      blockLength,
      forward: createSweep(machine, "forward", geometry, table),
      inverse: createSweep(machine, "inverse", geometry, table),
    };
  });
}
