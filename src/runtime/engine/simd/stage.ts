import type { Backend } from "../backend.js";
import type { Heap } from "./heap.js";

/** Where plans keep their tables, and the code they run. */
export interface Machine {
  readonly heap: Heap;
  readonly backend: Backend;
}

/**
 * Works on the entries from `start` to `start + length` of the planes at the four addresses, a whole number of blocks.
 * The source may be the target.
 */
export type Sweep = (
  sourceRe: number,
  sourceIm: number,
  targetRe: number,
  targetIm: number,
  start: number,
  length: number,
) => void;

/** A linear map on each contiguous block of an array. Blocks are independent, so they may be taken in any order. */
export interface Stage {
  readonly blockLength: number;
  readonly forward: Sweep;
  readonly inverse: Sweep;
}

/** The number of complex entries that stay in the first cache along with their twiddles. */
export const CACHED_LENGTH = 1024;
