/**
 * The grids and data on which a scheme is sampled.
 *
 * Data of ordinary size on a small grid show every kind of error, but also the aliasing of a scheme that rests on the
 * product rule. To remove that, mode m is given the size 2^(-decay |m|), which products and analytic functions
 * preserve: what wraps around the grid and lands on mode m is then below 2^(-decay (points - |m|)). The price is that a
 * term with many differentiated factors is as small, and goes unseen.
 */

export interface InstanceShape {
  /** The axes of the equation, and how many of them the data vary along. A line runs askew to all the axes. */
  readonly axes: number;
  readonly line: boolean;
  /** Along each axis; a power of two. */
  readonly points: number;
  readonly decay: number;
  readonly aliasFree: boolean;
  readonly bits: number;
}

export const INSTANCE_BITS = 400;

/** Of the working precision, this much is left to rounding and to what high wavenumbers make of it. */
const ROUNDING_BITS = 140;

export function smallShape(axes: number): InstanceShape {
  return { axes, line: false, points: axes === 1 ? 8 : 4, decay: 2 + axes, aliasFree: false, bits: INSTANCE_BITS };
}

/**
 * The cheapest first. They see terms with up to 21 and 89 differentiated factors on a line, 11 in a plane and 6 in
 * space.
 */
export function aliasFreeShapes(axes: number): InstanceShape[] {
  const common = { axes, line: true, aliasFree: true, bits: INSTANCE_BITS };
  const lines = [
    { ...common, points: 32, decay: 12 },
    { ...common, points: 128, decay: 7, bits: 2 * INSTANCE_BITS },
  ];
  if (axes === 1) return lines;
  return [...lines, { ...common, line: false, ...(axes === 2 ? { points: 16, decay: 22 } : { points: 8, decay: 40 }) }];
}

/** How many bits below 1 a miss still counts, at a mode whose numbers add up to `height`. */
export function resolution({ points, decay, aliasFree, bits }: InstanceShape, height: number): number {
  // Derivatives amplify what wraps around, and a function with a nearby singularity slows the decay.
  const margin = 20 * Math.log2(points) + points;
  return Math.min(bits - ROUNDING_BITS, aliasFree ? decay * (points - height) - margin : Number.POSITIVE_INFINITY);
}
