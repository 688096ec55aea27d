import { type Node, postOrder } from "../graph/node.js";
import { camelCase } from "./names.js";

const BY_FUNCTION: Readonly<Record<string, string>> = { exp: "propagator", cos: "cosine", sin: "sine", sinc: "filter" };

/** What a person would call a table that the author has not named, going by its outermost function. */
function conventionalName(table: Node): string {
  if (table.kind !== "multiplier") return table.type === "given" ? `${table.name}_hat` : "profile";
  const isFunction = (node: Node): boolean =>
    node.kind === "multiplier" && (node.type === "call" || node.type === "phi");
  const functions = postOrder([table], (node) => !isFunction(node)).filter(isFunction);
  if (functions.length === 0)
    return postOrder([table]).some(({ type }) => type === "divide") ? "resolvent" : "derivative";
  const names = functions.flatMap((node) =>
    node.type === "call" ? (BY_FUNCTION[node.name] ?? []) : `phi${"order" in node ? node.order : ""}`,
  );
  return names.length === 1 ? names[0] : "weight";
}

/** The author's names are kept for what the author meant by them. */
export function tableName(table: Node, labels: ReadonlyMap<Node, string>): string {
  const [factor, rest] = table.operands;
  const scaled = table.type === "multiply" && factor.kind === "number" ? labels.get(rest) : undefined;
  const name = scaled === undefined ? conventionalName(table) : `scaled_${scaled}`;
  const isTaken = [...labels.values()].some((label) => camelCase(label) === camelCase(name));
  return labels.get(table) ?? (isTaken ? `${name}_table` : name);
}
