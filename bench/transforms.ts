/**
 * The SIMD engine against fft.js, and sizes against one another. Only ratios within one run mean anything: each time
 * is the best of many short batches, and the contenders take turns so that a busy machine slows them alike.
 */

import { assemble } from "../src/codegen/kernel/assemble.js";
import { add, multiply, subtract, variable } from "../src/codegen/kernel/expressions.js";
import type { Expression, Kernel, Store } from "../src/codegen/kernel/form.js";
import { printSimdModule } from "../src/codegen/kernel/print-simd.js";
import { createEngine } from "../src/runtime/engine/create.js";
import { pointCount } from "../src/runtime/engine/shape.js";
import { PlainStrang } from "./plain-strang.js";

const ROUNDS = 60;
const POINTS_PER_BATCH = 100_000;
const DISPERSION = 1e-4;

/** The plain loop merges half steps within one call, so a run is many steps. Its extra last flow is 1% of them. */
const STEPS_PER_RUN = 100;

const [re, im] = (["re", "im"] as const).map((plane): Expression => ({ operation: "load", array: "u", plane }));

function multiplyBy(factorRe: Expression, factorIm: Expression): Store[] {
  return [
    { array: "u", plane: "re", value: subtract(multiply(re, factorRe), multiply(im, factorIm)) },
    { array: "u", plane: "im", value: add(multiply(re, factorIm), multiply(im, factorRe)) },
  ];
}

const KERNELS: Kernel[] = [
  {
    name: "disperse",
    arrays: ["u", "table"].map((name) => ({ name, complex: true })),
    scalars: [],
    locals: [],
    stores: multiplyBy(
      { operation: "load", array: "table", plane: "re" },
      { operation: "load", array: "table", plane: "im" },
    ),
  },
  {
    name: "rotate",
    arrays: [{ name: "u", complex: true }],
    scalars: ["c"],
    locals: [{ name: "angle", value: multiply(variable("c"), add(multiply(re, re), multiply(im, im))) }],
    stores: multiplyBy(
      { operation: "cos", operands: [variable("angle")] },
      { operation: "sin", operands: [variable("angle")] },
    ),
  },
];
const binary = await assemble(printSimdModule(KERNELS));

interface Contender {
  readonly points: number;
  run(): void;
}

/** Microseconds per run. */
function race(contenders: readonly Contender[]): number[] {
  const best = contenders.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    contenders.forEach(({ points, run }, position) => {
      const runs = Math.ceil(POINTS_PER_BATCH / points);
      const start = performance.now();
      for (let count = 0; count < runs; count++) run();
      best[position] = Math.min(best[position], (1000 * (performance.now() - start)) / runs);
    });
  }
  return best;
}

const initial = (index: number, points: number): number => 1 + 0.3 * Math.cos((2 * Math.PI * index) / points);

function simdStep(points: number, coupling: number): Contender {
  const engine = createEngine("simd");
  const transforms = engine.transforms([points]);
  const [u, table] = [engine.complex(points), engine.complex(points)];
  const { disperse, rotate } = engine.link(binary);
  transforms.modeNumbers("modes", 0).forEach((mode, index) => {
    u.re.values[index] = initial(index, points);
    table.re.values[index] = Math.cos(DISPERSION * mode * mode);
    table.im.values[index] = -Math.sin(DISPERSION * mode * mode);
  });
  const run = (): void => {
    transforms.forward(u, u);
    disperse(points, u.re.address, u.im.address, table.re.address, table.im.address);
    transforms.inverse(u, u);
    rotate(points, u.re.address, u.im.address, coupling);
    if (!engine.allFinite(u.re) || !engine.allFinite(u.im)) throw new Error("The benchmark's solution blew up.");
  };
  return { points, run };
}

function plainStep(points: number, coupling: number): Contender {
  const step = 2 * DISPERSION;
  const plain = new PlainStrang({ points, period: 2 * Math.PI, step, coupling: -coupling / step });
  for (let index = 0; index < points; index++) plain.values[2 * index] = initial(index, points);
  return { points: points * STEPS_PER_RUN, run: () => plain.advance(STEPS_PER_RUN) };
}

function roundTrip(shape: readonly number[], isReal: boolean): Contender {
  const engine = createEngine("simd");
  const transforms = engine.transforms(shape);
  const points = pointCount(shape);
  const field = engine.complex(points);
  const modes = isReal ? engine.complex(transforms.modeCount("halfModes")) : field;
  field.re.values.set(field.re.values.map((_, index) => Math.sin(index * index)));
  const run = (): void => {
    if (isReal) {
      transforms.forwardReal(field.re, modes);
      transforms.inverseReal(modes, field.re);
    } else {
      transforms.forward(field, modes);
      transforms.inverse(modes, field);
    }
  };
  return { points, run };
}

function printRow(...cells: (string | number)[]): void {
  console.log(cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell).padStart(16)).join(""));
}

export function benchmarkTransforms(): void {
  console.log("One Strang step of cubic NLS. The size of the phases picks the path through sine and cosine.");
  printRow("n", "phases near", "fft.js, µs", "simd, µs", "speed-up");
  for (const points of [1024, 4096]) {
    for (const coupling of [0.005, 0.1, 2]) {
      const [plainRun, simd] = race([plainStep(points, -coupling), simdStep(points, -coupling)]);
      const plain = plainRun / STEPS_PER_RUN;
      printRow(String(points), String(coupling), plain, simd, plain / simd);
    }
  }

  console.log("\nOne simd transform, the mean of forward and inverse. Cost is per n log n, relative to n = 1024.");
  printRow("shape", "complex, µs", "cost", "real / complex");
  const lines = [1024, 64, 256, 512, 2048, 4096, 65536, 768, 1000, 1680, 2002, 2187, 1009].map((size) => [size]);
  const shapes = [...lines, [256, 256], [240, 240], [64, 64, 64]];
  const times = race(shapes.flatMap((shape) => [roundTrip(shape, false), roundTrip(shape, true)]));
  const costs = shapes.map((shape, row) => times[2 * row] / (pointCount(shape) * Math.log2(pointCount(shape))));
  shapes.forEach((shape, row) => {
    printRow(shape.join(" x "), times[2 * row] / 2, costs[row] / costs[0], times[2 * row + 1] / times[2 * row]);
  });
}
