/** Prints the kernel form as WebAssembly SIMD text. */

import { liveLocals, loadsOf } from "./expressions.js";
import type { Kernel, Plane } from "./form.js";
import { loadedName, VectorFunction } from "./vector-function.js";
import { VectorModule } from "./vector-module.js";
import { advance, get, integer, plus, repeat, type Wat } from "./wat.js";

const addressName = (array: string, plane?: Plane): string => `${array}${plane ? `.${plane}` : ""}.address`;

/** The loop takes two entries at a time. With an odd count the last lane falls in the padding that every array has. */
export function addKernel(module: VectorModule, kernel: Kernel): void {
  const code = new VectorFunction(module, kernel.name);
  code.parameter("count", "i32");
  for (const { name, complex } of kernel.arrays) {
    for (const plane of complex ? (["re", "im"] as const) : [undefined]) {
      code.parameter(addressName(name, plane), "i32");
    }
  }
  for (const name of kernel.scalars) {
    code.parameter(`${name}.scalar`, "f64");
    code.assign(name, ["f64x2.splat", get(`${name}.scalar`)]);
  }
  const offset = code.assign("loop.offset", integer(0), "i32");
  const end = code.assign("loop.end", ["i32.shl", get("count"), integer(3)], "i32");
  const address = (array: string, plane?: Plane): Wat => plus(get(addressName(array, plane)), offset);

  const locals = liveLocals(kernel);
  const loads = [...locals, ...kernel.stores].flatMap(({ value }) => loadsOf(value));
  const body = code.block(() => {
    for (const [name, { array, plane }] of new Map(loads.map((load) => [loadedName(load), load]))) {
      code.assign(name, ["v128.load", address(array, plane)]);
    }
    for (const { name, value } of locals) code.assign(name, code.print(value));
    for (const { array, plane, value } of kernel.stores) {
      code.emit(["v128.store", address(array, plane), code.print(value)]);
    }
    code.emit(advance("loop.offset", integer(16)));
  });
  code.emit(repeat("entries", body, ["i32.lt_u", offset, end]));
  code.finish();
}

/**
 * A module with one exported function per kernel. Each takes the count, then the address of each array (for a complex
 * one, of its real and then its imaginary plane), then the scalars.
 */
export function printSimdModule(kernels: readonly Kernel[]): string {
  const module = new VectorModule();
  for (const kernel of kernels) addKernel(module, kernel);
  return module.print();
}
