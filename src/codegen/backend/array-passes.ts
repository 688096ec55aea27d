/** The backend's loops over whole arrays. `Backend` in the runtime states their contracts. */

import type { VectorModule } from "../kernel/vector-module.js";
import { advance, get, integer, plus, repeat, type Wat } from "../kernel/wat.js";
import { begin, broadcast, emitCircuit, gather, load, PLANES, SOURCE_AND_TARGET, scatter, store } from "./access.js";
import { Circuit, named, product } from "./butterfly.js";

/** x - x has no bit set when x is finite, and is NaN otherwise. */
function addAllFinite(module: VectorModule): void {
  const code = begin(module, "allFinite", ["address", "count"]);
  const flags = code.assign("flags", code.constant(0));
  const sweep = (entries: number, reads: readonly Wat[]): void => {
    const hasEnough = ["i32.ge_u", get("count"), integer(entries)];
    const body = code.block(() => {
      const found = reads
        .map((read) => code.hold("entry", read))
        .map((value): Wat => ["f64x2.sub", value, value])
        .reduce((left, right) => ["v128.or", left, right]);
      code.assign("flags", ["v128.or", flags, found]);
      code.emit(advance("address", integer(8 * entries)), advance("count", integer(-entries)));
    });
    code.emit(["if", hasEnough, ["then", repeat(`by${entries}`, body, hasEnough)]]);
  };
  sweep(
    16,
    Array.from({ length: 8 }, (_, vector) => load(get("address"), 16 * vector)),
  );
  sweep(1, [broadcast(get("address"))]);
  code.emit(["i32.eqz", ["v128.any_true", flags]]);
  code.finish("i32");
}

function addMultiply(module: VectorModule, isStrided: boolean): void {
  const strides = isStrided ? ["source.stride", "target.stride"] : [];
  const parameters = [...SOURCE_AND_TARGET, "factor.re", "factor.im", "count", ...strides];
  const code = begin(module, isStrided ? "multiplyStrided" : "multiply", parameters);
  const step = (array: string): Wat => (isStrided && array !== "factor" ? get(`${array}.stride`) : integer(8));
  const emitProduct = (read: (address: Wat, array: string) => Wat, write: (address: Wat, value: Wat) => Wat[]) => {
    for (const array of ["source", "factor"]) {
      for (const plane of PLANES) code.assign(`${array}.entry.${plane}`, read(get(`${array}.${plane}`), array));
    }
    const circuit = new Circuit();
    const result = circuit.bind(product(named("source.entry"), named("factor.entry")));
    emitCircuit(code, circuit);
    for (const plane of PLANES) code.emit(...write(get(`target.${plane}`), code.print(result[plane])));
  };
  const pairs = code.block(() => {
    emitProduct(
      (at, array) => (isStrided && array === "source" ? gather(at, plus(at, step(array))) : load(at)),
      (at, value) => (isStrided ? scatter(at, plus(at, step("target")), value) : [store(at, value)]),
    );
    for (const array of ["source", "target", "factor"]) {
      for (const plane of PLANES) code.emit(advance(`${array}.${plane}`, plus(step(array), step(array))));
    }
    code.emit(advance("count", integer(-2)));
  });
  const last = code.block(() =>
    emitProduct(
      (at) => broadcast(at),
      (at, value) => [["v128.store64_lane", "0", at, value]],
    ),
  );
  code.emit(repeat("pairs", pairs, ["i32.gt_u", get("count"), integer(1)]), ["if", get("count"), ["then", ...last]]);
  code.finish();
}

function addByteOperations(module: VectorModule): void {
  const copy = begin(module, "copy", ["source", "target", "bytes"]);
  copy.emit(["memory.copy", get("target"), get("source"), get("bytes")]);
  copy.finish();
  const clear = begin(module, "clear", ["target", "bytes"]);
  clear.emit(["memory.fill", get("target"), integer(0), get("bytes")]);
  clear.finish();
}

export function addArrayPasses(module: VectorModule): void {
  addAllFinite(module);
  addMultiply(module, false);
  addMultiply(module, true);
  addByteOperations(module);
}
