import { InputError } from "../errors.js";
import type { Engine, EngineName } from "./engine.js";
import { PortableEngine } from "./portable/portable-engine.js";
import { SimdEngine } from "./simd/simd-engine.js";

export function createEngine(name: EngineName): Engine {
  if (name === "simd") return new SimdEngine();
  if (name === "portable") return new PortableEngine();
  throw new InputError(`The engine must be "simd" or "portable", but it is ${JSON.stringify(name)}.`);
}
