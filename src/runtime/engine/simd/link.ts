/** Compiles base64 modules, once per process, and instantiates them on an engine's memory. */

import { phiIm, phiRe } from "../../numbers/phi.js";

/** What a kernel may call lane by lane, under the name of its operation. */
const SCALAR_FUNCTIONS = {
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  pow: Math.pow,
  atan2: Math.atan2,
  hypot: Math.hypot,
  phiRe,
  phiIm,
};

const compiled = new Map<string, WebAssembly.Module>();

function compile(binary: string): WebAssembly.Module {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new WebAssembly.Module(bytes);
}

export function instantiate(binary: string, memory: WebAssembly.Memory): WebAssembly.Exports {
  const module = compiled.get(binary) ?? compile(binary);
  compiled.set(binary, module);
  return new WebAssembly.Instance(module, { engine: { memory }, scalar: SCALAR_FUNCTIONS }).exports;
}
