/** Lowers pointwise values to the kernel form. */

import { dependencyOrder } from "../../algebra/dependency-order.js";
import { constantValue } from "../../graph/properties.js";
import { Names } from "../names.js";
import { type Instruction, isSpectral, type Value, type Variable } from "../routine.js";
import type { Expression, Kernel, Plane, Store } from "./form.js";
import { ComplexBuilder, type Pair } from "./lower-complex.js";
import { bindLocals, RealBuilder } from "./lower-real.js";

/** The planes of a value that can be other than zero. A spectrum has both, whatever its field is. */
export function livePlanes({ node, domain }: Value): Plane[] {
  if (node.reality === "complex" || (node.kind !== "multiplier" && isSpectral(domain))) return ["re", "im"];
  return node.reality === "real" ? ["re"] : ["im"];
}

/** The values' real and imaginary parts. `known` gives those that are not to be computed. */
export function lowerValues(
  real: RealBuilder,
  roots: readonly Value[],
  known: (value: Value) => Pair | undefined,
): Map<Value, Pair> {
  const complex = new ComplexBuilder(real);
  const pairs = new Map<Value, Pair>();
  for (const value of dependencyOrder(roots, (item) => (known(item) ? [] : item.operands))) {
    const operands = value.operands.flatMap((operand) => pairs.get(operand) ?? []);
    const copies = value.source.type === "pointwise" && value.source.copies;
    const pair = known(value) ?? (copies ? operands[0] : complex.compute(value.node, operands));
    const part = (plane: Plane): Expression => (livePlanes(value).includes(plane) ? pair[plane] : real.zero);
    pairs.set(value, { re: part("re"), im: part("im") });
  }
  return pairs;
}

export function pairOf(real: RealBuilder, { re, im }: Variable): Pair {
  return { re: re ? real.variable(re) : real.zero, im: im ? real.variable(im) : real.zero };
}

export interface LoweredKernel {
  /** Its name is still to be chosen. */
  readonly kernel: Omit<Kernel, "name">;
  /** The same for two kernels that differ only in names. */
  readonly shape: string;
  readonly arrays: readonly Value[];
  readonly scalars: readonly { readonly value: Value; readonly plane: Plane }[];
}

function build(instruction: Instruction, suggest: (value: Value) => string | undefined): Omit<LoweredKernel, "shape"> {
  const { reads, writes } = instruction;
  const real = new RealBuilder();
  const names = new Names(["index", "count", "linked", "phi", "phiRe", "phiIm"]);
  const arrays = [...writes, ...reads.filter(({ domain }) => domain !== "scalar")];
  const fallback = (value: Value): string =>
    writes.includes(value)
      ? "result"
      : value.node.kind === "number"
        ? "factor"
        : value.node.kind === "multiplier"
          ? "table"
          : "field";
  const nameFor = (value: Value): string => names.claim(suggest(value) ?? fallback(value));
  const arrayNames = new Map(arrays.map((value) => [value, nameFor(value)]));
  const access = (value: Value, plane: Plane): { array: string; plane?: Plane } => ({
    array: arrayNames.get(value) ?? "",
    ...(value.complex ? { plane } : {}),
  });

  const inputs = new Map<Value, Pair>();
  const scalars: { value: Value; plane: Plane; name: string }[] = [];
  for (const value of reads) {
    if (value.domain !== "scalar") {
      const load = (plane: Plane): Expression => real.intern({ operation: "load", ...access(value, plane) });
      inputs.set(value, { re: load("re"), im: load("im") });
    } else if (value.node.constant) {
      inputs.set(value, {
        re: real.constant(constantValue(value.node).re),
        im: real.constant(constantValue(value.node).im),
      });
    } else {
      const [stem, planes] = [nameFor(value), livePlanes(value)];
      const parts = planes.map((plane) => ({
        value,
        plane,
        name: planes.length === 1 ? stem : `${stem}${plane === "re" ? "Re" : "Im"}`,
      }));
      scalars.push(...parts);
      inputs.set(value, pairOf(real, Object.fromEntries(parts.map(({ plane, name }) => [plane, name]))));
    }
  }

  const pairs = lowerValues(real, writes, (value) => inputs.get(value));
  const stores = writes.flatMap((value): Store[] =>
    (value.complex ? (["re", "im"] as const) : livePlanes(value)).map((plane) => ({
      ...access(value, plane),
      value: pairs.get(value)?.[plane] ?? real.zero,
    })),
  );
  const { locals, trees } = bindLocals(
    stores.map(({ value }) => value),
    (suggestion) => names.claim(suggestion),
  );
  const kernel = {
    arrays: arrays.map((value) => ({ name: access(value, "re").array, complex: value.complex })),
    scalars: scalars.map(({ name }) => name),
    locals,
    stores: stores.map((store, index) => ({ ...store, value: trees[index] })),
  };
  return { kernel, arrays, scalars };
}

/** `suggest` gives the names that parameters should resemble. */
export function lowerKernel(instruction: Instruction, suggest: (value: Value) => string | undefined): LoweredKernel {
  return { ...build(instruction, suggest), shape: JSON.stringify(build(instruction, () => "any").kernel) };
}
