/** The passes that make real transforms out of complex ones. See `real-plan.ts` in the runtime. */

import { MIRROR_ENTRY_BYTES } from "../../runtime/engine/backend.js";
import { add, constant, subtract } from "../kernel/expressions.js";
import type { VectorModule } from "../kernel/vector-module.js";
import { advance, get, integer, repeat, type Wat } from "../kernel/wat.js";
import {
  begin,
  below,
  broadcast,
  countDown,
  emitCircuit,
  gather,
  load,
  PLANES,
  pick,
  SOURCE_AND_TARGET,
  scatter,
  shifted,
  store,
  within,
} from "./access.js";
import { Circuit, type Complex, exchanged, named, product, scaled, sum } from "./butterfly.js";

function addPacking(module: VectorModule, name: "pack" | "unpack"): void {
  const code = begin(module, name, ["real", "re", "im", "count"]);
  const isPacking = name === "pack";
  const body = code.block(() => {
    const first = code.assign("first", load(get(isPacking ? "real" : "re")));
    const second = code.assign("second", isPacking ? load(get("real"), 16) : load(get("im")));
    const [low, high] = [pick(0, 2, first, second), pick(1, 3, first, second)];
    code.emit(store(get(isPacking ? "re" : "real"), low));
    code.emit(isPacking ? store(get("im"), high) : store(get("real"), high, 16));
    code.emit(advance("real", integer(32)), advance("re", integer(16)), advance("im", integer(16)));
    code.emit(advance("count", integer(-2)));
  });
  code.emit(repeat("entries", body, ["i32.gt_s", get("count"), integer(0)]));
  code.finish();
}

/**
 * With S = a + conj(b) and D = a - conj(b): S + tD and conj(S - tD). Forward, a quarter of that; inverse, with conj(t).
 */
function mirrorCircuit(circuit: Circuit, isForward: boolean): Complex[] {
  const [a, b] = ["mode", "mirror"].map((name) =>
    isForward ? circuit.bind(scaled(named(name), constant(0.25))) : named(name),
  );
  const even = circuit.bind({ re: add(a.re, b.re), im: subtract(a.im, b.im) });
  const odd = circuit.bind({ re: subtract(a.re, b.re), im: add(a.im, b.im) });
  const twiddle = named("twiddle");
  const turned = circuit.bind(isForward ? product(odd, twiddle) : exchanged(product(exchanged(odd), twiddle)));
  return [
    circuit.bind(sum(even, turned)),
    circuit.bind({ re: subtract(even.re, turned.re), im: subtract(turned.im, even.im) }),
  ];
}

function addMirrorPass(module: VectorModule, isForward: boolean, isGathered: boolean): void {
  const name = `${isForward ? "separate" : "combine"}${isGathered ? "Gathered" : "Adjacent"}`;
  const code = begin(module, name, [...SOURCE_AND_TARGET, "rows", "stride", "table", "table.end"]);
  const reversed = (value: Wat): Wat => pick(1, 0, value, value);
  const rows = code.block(() => {
    const entry = code.assign("entry", get("table"), "i32");
    const entries = code.block(() => {
      const offsets = [0, 1, 2, 3].map((position) =>
        code.assign(`offset${position}`, ["i32.load", shifted(entry, 32 + 4 * position)], "i32"),
      );
      for (const [part, plane] of PLANES.entries()) {
        const [mode, nextMode, mirror, nextMirror] = offsets.map((offset) => within("source", plane, offset));
        code.assign(`mode.${plane}`, isGathered ? gather(mode, nextMode) : load(mode));
        code.assign(
          `mirror.${plane}`,
          isGathered ? gather(mirror, nextMirror) : reversed(code.assign("pair", load(nextMirror))),
        );
        code.assign(`twiddle.${plane}`, load(entry, 16 * part));
      }
      const circuit = new Circuit();
      const outputs = mirrorCircuit(circuit, isForward);
      emitCircuit(code, circuit);
      for (const plane of PLANES) {
        const [mode, nextMode, mirror, nextMirror] = offsets.map((offset) => within("target", plane, offset));
        const [first, second] = outputs.map((output) => code.print(output[plane]));
        if (isGathered) code.emit(...scatter(mode, nextMode, first), ...scatter(mirror, nextMirror, second));
        else code.emit(store(mode, first), store(nextMirror, reversed(second)));
      }
      code.emit(advance("entry", integer(MIRROR_ENTRY_BYTES)));
    });
    code.emit(repeat("entries", entries, below(entry, get("table.end"))));
    code.emit(...SOURCE_AND_TARGET.map((pointer) => advance(pointer, get("stride"))));
  });
  code.emit(repeat("rows", rows, countDown("rows")));
  code.finish();
}

function addPlacing(module: VectorModule, name: "selectModes" | "spreadDoubled"): void {
  const code = begin(module, name, [...SOURCE_AND_TARGET, "places", "count"]);
  const offset = code.assign("offset", integer(0), "i32");
  const body = code.block(() => {
    const place = code.assign("place", ["i32.load", get("places")], "i32");
    const [from, to] = name === "selectModes" ? [place, offset] : [offset, place];
    for (const plane of PLANES) {
      const value = code.assign("value", broadcast(within("source", plane, from)));
      const result = name === "selectModes" ? value : ["f64x2.add", value, value];
      code.emit(["v128.store64_lane", "0", within("target", plane, to), result]);
    }
    code.emit(advance("offset", integer(8)), advance("places", integer(4)));
  });
  code.emit(repeat("modes", body, countDown("count")));
  code.finish();
}

export function addRealPasses(module: VectorModule): void {
  addPlacing(module, "selectModes");
  addPlacing(module, "spreadDoubled");
  addPacking(module, "pack");
  addPacking(module, "unpack");
  for (const isForward of [true, false]) {
    for (const isGathered of [false, true]) addMirrorPass(module, isForward, isGathered);
  }
}
