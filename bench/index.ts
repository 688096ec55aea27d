/** Runs every benchmark. The exit status is 1 if one of them misses a target. */

import { benchmarkStrang } from "./strang.js";
import { benchmarkTransforms } from "./transforms.js";

if (!(await benchmarkStrang())) process.exitCode = 1;
console.log();
benchmarkTransforms();
