/** How an axis is split into passes, and the order of modes that follows. Nothing here touches an engine's memory. */

import { CLOSING_RADIX, OPENING_RADIX, RADICES } from "../backend.js";
import { naturalOrder, pointCount, spreadModes } from "../shape.js";

export interface Factoring {
  readonly radices: readonly number[];
  /** Whether the last pass leaves pairs of blocks interleaved. */
  readonly isInterleaved: boolean;
}

const ODD_RADICES = RADICES.filter((radix) => radix % 2 === 1).reverse();

function evenRadices(exponent: number, opensAxis: boolean): number[] {
  const fours = Array<number>(Math.floor(exponent / 2)).fill(CLOSING_RADIX);
  if (exponent % 2 === 0) return fours;
  return opensAxis && exponent > 1 ? fours.with(0, OPENING_RADIX) : [2, ...fours];
}

/**
 * For an axis whose neighbours are `columns` entries apart; undefined if a prime factor has no pass.
 * Even radices come last, so that legs have even length for as long as possible.
 */
export function factorAxis(size: number, columns: number): Factoring | undefined {
  const odd: number[] = [];
  let rest = size;
  let exponent = 0;
  for (; rest % 2 === 0; rest /= 2) exponent++;
  for (const radix of ODD_RADICES) {
    for (; rest % radix === 0; rest /= radix) odd.push(radix);
  }
  if (rest > 1) return undefined;
  const even = evenRadices(exponent, odd.length === 0);
  return { radices: [...odd, ...even], isInterleaved: columns === 1 && even.length > 1 };
}

/** The modes held by the blocks that the given passes leave, modulo the number of blocks: digit-reversed order. */
export function blockResidues(radices: readonly number[]): Int32Array {
  let residues = new Int32Array(1);
  for (const radix of radices) {
    const parents = residues;
    residues = new Int32Array(parents.length * radix).map(
      (_, block) => parents[Math.floor(block / radix)] + parents.length * (block % radix),
    );
  }
  return residues;
}

/** The mode at each place along an axis, modulo its size. Mode zero is always first. */
export function axisOrder(size: number, columns: number): Int32Array {
  const factoring = factorAxis(size, columns);
  if (!factoring) return naturalOrder(size);
  const residues = blockResidues(factoring.radices);
  if (!factoring.isInterleaved) return residues;
  const radix = factoring.radices[factoring.radices.length - 1];
  return residues.map((_, place) => {
    const withinPair = place % (2 * radix);
    return residues[place - withinPair + (withinPair % 2) * radix + (withinPair >> 1)];
  });
}

/** The signed modes along `axis` after a transform over `shape`, each of whose points has `columns` entries. */
export function transformedModes(shape: readonly number[], columns: number, axis: number): Int32Array {
  const order = axisOrder(shape[axis], pointCount(shape.slice(axis + 1)) * columns);
  return spreadModes(order, shape[axis], [...shape, columns], axis);
}
