import { pointCount } from "../runtime/grid.js";
import type { Stepper } from "../runtime/index.js";

const ROWS_PER_CHUNK = 4096;

/**
 * The state as CSV: the coordinates, then `u` for a real field or `u_re,u_im` for a complex one, with the last axis
 * running fastest. Nothing needs quoting, and no cell can pass for a spreadsheet formula, because the only text is the
 * fields' names, which are letters, digits and underscores.
 */
export function* stateAsCsv(stepper: Stepper): Generator<string> {
  const { grid } = stepper;
  const axes = grid.map((_, axis) => ({
    name: "xyz"[axis],
    values: stepper.coordinates(axis),
    stride: pointCount(grid.slice(axis + 1)),
  }));
  const fields = stepper.fields.flatMap(({ name, complex }) => {
    const { re, im } = stepper.get(name);
    const planes = complex ? Object.entries({ _re: re, _im: im }) : [["", re] as const];
    return planes.map(([suffix, values]) => ({ name: name + suffix, values, stride: 1 }));
  });
  const columns = [...axes, ...fields];
  let chunk = `${columns.map(({ name }) => name).join(",")}\n`;
  for (let row = 0, count = pointCount(grid); row < count; row++) {
    chunk += `${columns.map(({ values, stride }) => values[Math.floor(row / stride) % values.length]).join(",")}\n`;
    if ((row + 1) % ROWS_PER_CHUNK === 0 || row + 1 === count) {
      yield chunk;
      chunk = "";
    }
  }
}
