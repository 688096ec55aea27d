// A user's program, which scripts/test-package.sh compiles and runs against the installed package.

import { check } from "stepwright";
import { createStepper as createShipped } from "stepwright/generated/nls_strang";
import { fourier } from "stepwright/runtime";
import { createStepper } from "./generated/soliton.js";

for (const create of [createStepper, createShipped]) {
  const stepper = create({ grid: [fourier(-32, 32, 1024)], step: 0.01, params: { g: -1 } });
  stepper.set("u", (x) => 1 / Math.cosh(x));
  stepper.advanceTo(5);
  const { re, im } = stepper.get("u");
  const miss = Math.hypot(Number(re[512]) - Math.cos(2.5), Number(im[512]) - Math.sin(2.5));
  if (!(miss < 1e-3)) throw new Error(`The soliton's crest is off by ${miss}.`);
  console.log(`the crest is off by ${miss.toExponential(1)}`);
}

const order = check("yoshida4").schemes[0]?.order;
if (order !== 4) throw new Error(`yoshida4 has order ${order}.`);
