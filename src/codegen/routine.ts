/**
 * The stepper's intermediate form. A routine is one function of the generated module: it computes some nodes of the
 * step graph from others. Its passes run in this order:
 *
 *   placement  decides which fields are computed at the grid's points and which mode by mode;
 *   locate     turns nodes into values, each in one domain, with transforms between them and steady ones hoisted;
 *   fuse       groups pointwise values into kernels, and orders all work as instructions;
 *   allocate   gives each array that an instruction writes a slot, reusing those that are free.
 */

import type { Node } from "../graph/node.js";
import type { Domain } from "../runtime/definition.js";

/** An array of the generated module. */
export interface Slot {
  readonly name: string;
  readonly domain: Domain;
  readonly complex: boolean;
}

/** A number of the generated module, by the code for its parts. A part that is absent is zero. */
export interface Variable {
  readonly re?: string;
  readonly im?: string;
}

export type Source =
  /** It is there when the routine starts. */
  | { readonly type: "slot"; readonly slot: Slot }
  | { readonly type: "variable"; readonly variable: Variable }
  /** The node's operation on the operands, index by index; or the one operand again if `copies`. */
  | { readonly type: "pointwise"; readonly copies: boolean }
  /** The same node, from the other space. */
  | { readonly type: "transform" }
  /** Coordinates or wavenumbers. */
  | { readonly type: "fill" }
  | { readonly type: "reduce" | "given" | "formula" };

/** A node in one domain. */
export interface Value {
  readonly node: Node;
  readonly domain: Domain | "scalar";
  /** Whether it takes two planes. An imaginary multiplier takes one. */
  readonly complex: boolean;
  readonly source: Source;
  readonly operands: readonly Value[];
}

export interface Instruction {
  /** "pointwise" is a kernel, which computes all that lies between `reads` and `writes`. */
  readonly type: Exclude<Source["type"], "slot" | "variable">;
  readonly reads: readonly Value[];
  readonly writes: readonly Value[];
}

export interface Move {
  readonly from: Slot;
  readonly to: Slot;
}

export interface Routine {
  readonly instructions: readonly Instruction[];
  readonly slots: ReadonlyMap<Value, Slot>;
  /** Copies that put the last results where they belong. */
  readonly moves: readonly Move[];
  /** The numbers that it gives. */
  readonly results: readonly Value[];
}

export function isSpectral(domain: Domain | "scalar"): boolean {
  return domain === "modes" || domain === "halfModes";
}

/** The domain in which a field's modes are held. */
export function spectrumOf(node: Node): Domain {
  return node.reality === "real" ? "halfModes" : "modes";
}

export function takesTwoPlanes(node: Node, domain: Domain | "scalar"): boolean {
  if (node.kind === "multiplier") return node.reality === "complex";
  return isSpectral(domain) || node.reality !== "real";
}
