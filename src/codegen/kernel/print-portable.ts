/** Prints the kernel form as plain TypeScript. The text rounds exactly as the tree does: nothing is reassociated. */

import { liveLocals, loadsOf, settleBranches, variablesOf } from "./expressions.js";
import type { Expression, Kernel, Plane } from "./form.js";

const LINE_WIDTH = 120;

const Precedence = { conditional: 0, sum: 1, product: 2, power: 3, unary: 4, atom: 5 } as const;

const INFIX = {
  add: { symbol: "+", precedence: Precedence.sum },
  subtract: { symbol: "-", precedence: Precedence.sum },
  multiply: { symbol: "*", precedence: Precedence.product },
  divide: { symbol: "/", precedence: Precedence.product },
} as const;

const NAMED_CONSTANTS = ["PI", "E", "SQRT2", "SQRT1_2", "LN2", "LN10", "LOG2E", "LOG10E"] as const;

/** Text, or parts that go on one line if they fit and otherwise on a line each, between `open` and `close`. */
type Layout = string | { readonly open: string; readonly parts: readonly Part[]; readonly close: string };

interface Part {
  readonly layout: Layout;
  readonly suffix: string;
}

interface Printed {
  readonly layout: Layout;
  readonly precedence: number;
}

function flatten(layout: Layout): string {
  if (typeof layout === "string") return layout;
  return layout.open + layout.parts.map((part) => flatten(part.layout) + part.suffix).join(" ") + layout.close;
}

function wrap(layout: Layout, indent: string, suffix: string): string[] {
  const line = indent + flatten(layout) + suffix;
  if (typeof layout === "string" || line.length <= LINE_WIDTH) return [line];
  const last = layout.parts.length - 1;
  const inner = layout.open === "" ? indent : `${indent}  `;
  const lines = layout.parts.flatMap((part, position) =>
    wrap(part.layout, inner, position === last && layout.close === "" ? part.suffix + suffix : part.suffix),
  );
  if (layout.open !== "") lines.unshift(indent + layout.open.trimEnd());
  if (layout.close !== "") lines.push(indent + layout.close + suffix);
  return lines;
}

function enclose(open: string, layouts: readonly Layout[], close: string): Layout {
  const parts = layouts.map((layout, position) => ({ layout, suffix: position < layouts.length - 1 ? "," : "" }));
  return { open, parts, close };
}

function printMagnitude(value: number): string {
  const named = NAMED_CONSTANTS.find((name) => Math[name] === value);
  if (named) return `Math.${named}`;
  const text = String(value);
  // Linters take a near miss of a named constant for a slip, unless it has an exponent.
  const nearMiss = text.length > 4 && NAMED_CONSTANTS.some((name) => Math.abs(Math[name] - value) < 1e-3);
  return nearMiss ? value.toExponential() : text;
}

function planeName(array: string, plane: Plane | undefined): string {
  return array + (plane === undefined ? "Values" : plane === "re" ? "Re" : "Im");
}

function operand(expression: Expression, least: number): Layout {
  const { layout, precedence } = print(expression);
  return precedence >= least ? layout : enclose("(", [layout], ")");
}

function call(name: string, operands: readonly Expression[], ...leading: string[]): Printed {
  const layouts = [...leading, ...operands.map((each) => print(each).layout)];
  return { layout: enclose(`${name}(`, layouts, ")"), precedence: Precedence.atom };
}

/** `a + b - c` as one list of parts, so that a long sum breaks into a term a line. */
function chain(expression: Expression, precedence: number, suffix: string): Part[] {
  switch (expression.operation) {
    case "add":
    case "subtract":
    case "multiply":
    case "divide": {
      const infix = INFIX[expression.operation];
      if (infix.precedence !== precedence) break;
      const [left, right] = expression.operands;
      return [...chain(left, precedence, ` ${infix.symbol}`), { layout: operand(right, precedence + 1), suffix }];
    }
  }
  return [{ layout: operand(expression, precedence), suffix }];
}

function print(expression: Expression): Printed {
  switch (expression.operation) {
    case "constant": {
      const { value } = expression;
      if (value < 0 || Object.is(value, -0)) {
        return { layout: `-${printMagnitude(-value)}`, precedence: Precedence.unary };
      }
      return { layout: printMagnitude(value), precedence: Precedence.atom };
    }
    case "variable":
      return { layout: expression.name, precedence: Precedence.atom };
    case "load":
      return { layout: `${planeName(expression.array, expression.plane)}[index]`, precedence: Precedence.atom };
    case "negate": {
      const inner = operand(expression.operands[0], Precedence.atom);
      const layout = typeof inner === "string" ? `-${inner}` : { ...inner, open: `-${inner.open}` };
      return { layout, precedence: Precedence.unary };
    }
    case "add":
    case "subtract":
    case "multiply":
    case "divide": {
      const { precedence } = INFIX[expression.operation];
      return { layout: { open: "", parts: chain(expression, precedence, ""), close: "" }, precedence };
    }
    case "pow": {
      const parts = [
        // JavaScript refuses a leading minus on the base.
        { layout: operand(expression.operands[0], Precedence.atom), suffix: " **" },
        { layout: operand(expression.operands[1], Precedence.power), suffix: "" },
      ];
      return { layout: { open: "", parts, close: "" }, precedence: Precedence.power };
    }
    case "ifZero": {
      const [test, whenZero, otherwise] = expression.operands;
      const parts = [
        { layout: operand(test, Precedence.sum), suffix: " === 0 ?" },
        { layout: operand(whenZero, Precedence.sum), suffix: " :" },
        { layout: operand(otherwise, Precedence.conditional), suffix: "" },
      ];
      return { layout: { open: "", parts, close: "" }, precedence: Precedence.conditional };
    }
    case "phi":
      return call(expression.plane === "re" ? "phiRe" : "phiIm", expression.operands, String(expression.order));
    default:
      return call(`Math.${expression.operation}`, expression.operands);
  }
}

/** One line of TypeScript, with no outer parentheses. */
export function printExpression(expression: Expression): string {
  return flatten(print(settleBranches(expression)).layout);
}

/** TypeScript would give such a local the type of its digits, and then refuse to compare it with zero. */
function hasLiteralType(value: Expression): boolean {
  if (value.operation === "ifZero") return value.operands.slice(1).every(hasLiteralType);
  return (value.operation === "negate" ? value.operands[0] : value).operation === "constant";
}

function assignment(target: string, value: Expression): string[] {
  const { layout } = print(value);
  const isEnclosed = typeof layout !== "string" && layout.open !== "";
  return wrap(
    isEnclosed ? { ...layout, open: `${target} = ${layout.open}` } : enclose(`${target} = `, [layout], ""),
    "    ",
    ";",
  );
}

/** The caller declares the types `Plane` and `Index`, and imports `RealArray`, `ComplexArray`, `phiRe` and `phiIm`. */
export function printPortableKernel(original: Kernel): string {
  const kernel = {
    ...original,
    locals: original.locals.map((local) => ({ ...local, value: settleBranches(local.value) })),
    stores: original.stores.map((store) => ({ ...store, value: settleBranches(store.value) })),
  };
  const locals = liveLocals(kernel);
  const values = [...locals, ...kernel.stores].map(({ value }) => value);
  const accesses = [...values.flatMap(loadsOf), ...kernel.stores];
  const planes = new Map(
    accesses.map(({ array, plane }) => [planeName(array, plane), `${array}${plane ? `.${plane}` : ""}.values`]),
  );
  const lengthGiver = kernel.arrays[0].name;
  const used = new Set([lengthGiver, ...accesses.map(({ array }) => array), ...values.flatMap(variablesOf)]);

  const taken = new Set([kernel.name, ...used, ...kernel.scalars, ...planes.keys()]);
  for (const { name } of [...kernel.arrays, ...locals]) taken.add(name);
  const freshName = (stem: string): string => {
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = stem + number;
    taken.add(name);
    return name;
  };
  const parameter = (name: string, type: string): string => `${used.has(name) ? name : freshName(`_${name}`)}: ${type}`;
  const parameters = [
    ...kernel.arrays.map(({ name, complex }) => parameter(name, complex ? "ComplexArray" : "RealArray")),
    ...kernel.scalars.map((name) => parameter(name, "number")),
  ];

  // Any two arrays may be the same one, so no load may follow the first store.
  const mustHold = kernel.stores.slice(1).some(({ value }) => loadsOf(value).length > 0);
  const stores = kernel.stores.map(({ array, plane, value }) => {
    const target = planeName(array, plane);
    if (!mustHold || loadsOf(value).length === 0) return { target, value };
    const name = freshName(`${plane ? target : array}Next`);
    locals.push({ name, value });
    return { target, value: { operation: "variable", name } as const };
  });

  return [
    ...wrap(enclose(`function ${kernel.name}(`, parameters, "): void {"), "", ""),
    ...[...planes].map(([name, view]) => `  const ${name} = ${view} as Plane;`),
    `  const count = ${lengthGiver}.length;`,
    "  for (let index: Index = 0; index < count; index++) {",
    ...locals.flatMap(({ name, value }) =>
      assignment(`const ${name}${hasLiteralType(value) ? ": number" : ""}`, value),
    ),
    ...stores.flatMap(({ target, value }) => assignment(`${target}[index]`, value)),
    "  }",
    "}",
  ].join("\n");
}
