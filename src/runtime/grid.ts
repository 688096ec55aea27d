import { pointCount as sizeOfShape } from "./engine/shape.js";
import { InputError } from "./errors.js";

/** One axis of a grid. */
export interface Axis {
  readonly basis: "fourier";
  readonly start: number;
  readonly end: number;
  readonly points: number;
}

/** A periodic axis with the points start + j (end - start) / points, for j from 0 to points - 1. */
export function fourier(start: number, end: number, points: number): Axis {
  if (!Number.isFinite(start) || !Number.isFinite(end) || !(start < end)) {
    throw new InputError(
      `An axis needs finite ends with start < end, but has ${start} and ${end}. Write fourier(start, end, points).`,
    );
  }
  if (!Number.isSafeInteger(points) || points < 1) {
    throw new InputError(
      `An axis needs a whole number of points, 1 or more, but has ${points}. Write fourier(start, end, points).`,
    );
  }
  return { basis: "fourier", start, end, points };
}

export function checkedGrid(grid: readonly Axis[], leastAxes: number): Axis[] {
  if (!Array.isArray(grid) || grid.some((axis) => axis?.basis !== "fourier")) {
    throw new InputError("The grid must be an array of axes, such as [fourier(-8, 8, 256)].");
  }
  if (grid.length < leastAxes || grid.length > 3) {
    throw new InputError(
      `This stepper needs a grid of ${leastAxes === 3 ? 3 : `${leastAxes} to 3`} axes, but got ${grid.length}.`,
    );
  }
  return grid.map(({ start, end, points }) => fourier(start, end, points));
}

export function spacingOf({ start, end, points }: Axis): number {
  return (end - start) / points;
}

export function coordinatesOf({ start, end, points }: Axis): Float64Array {
  return Float64Array.from({ length: points }, (_, index) => start + (index * (end - start)) / points);
}

export function pointCount(grid: readonly Axis[]): number {
  return sizeOfShape(grid.map(({ points }) => points));
}

/** Visits the points in storage order, the last axis running fastest. `position` is reused between calls. */
export function forEachPoint(grid: readonly Axis[], visit: (index: number, position: number[]) => void): void {
  const coordinates = grid.map(coordinatesOf);
  const position = grid.map(() => 0);
  let index = 0;
  const sweep = (axis: number): void => {
    for (const coordinate of coordinates[axis]) {
      position[axis] = coordinate;
      if (axis + 1 < grid.length) sweep(axis + 1);
      else visit(index++, position);
    }
  };
  sweep(0);
}

/** "x = 0.5, y = 2". */
export function describePoint(grid: readonly Axis[], index: number): string {
  const places = grid.map((axis, number) => Math.floor(index / pointCount(grid.slice(number + 1))) % axis.points);
  return grid.map((axis, number) => `${"xyz"[number]} = ${coordinatesOf(axis)[places[number]]}`).join(", ");
}
