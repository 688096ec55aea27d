/**
 * Derives the exact flow of a part. Call a value frozen if the part leaves it unchanged: it reads only fields that the
 * part does not move, or moduli of fields that it merely rotates. If the rates are affine in the moving fields with
 * frozen coefficients, u' = M u + r, the flow is exp(τM) u + τ φ1(τM) r. That one rule covers linear systems with
 * constant coefficients, pointwise linear ones, phase rotations and kicks.
 */

import { add, apply, call, entry, matrix, multiply, phi, sum } from "../build.js";
import { integerValue, isCall, isZero, type Node, postOrder, Reads, reads } from "../node.js";
import { type Affine, blocksOf, decompose } from "./affine.js";

export interface Flow {
  /** Whether the rates at different times commute, so that their mean over time has the same flow. */
  readonly commutesInTime: boolean;
  /** The constant-coefficient operators that it exponentiates. */
  readonly symbols: readonly Node[];
  /** The fields after `duration`. Every coefficient passes through `inTime`, which samples or averages it. */
  advance(duration: Node, inTime: (coefficient: Node) => Node): Node[];
}

/** For each rotated field, the n such that turning it by θ turns the node by nθ. Undefined if there is no such n. */
type Winding = readonly number[] | undefined;

function windingOf(node: Node, operands: readonly Winding[], still: readonly number[]): Winding {
  const [first, second] = operands;
  const equal = (left: Winding, right: Winding): boolean => `${left}` === `${right}`;
  if (operands.every((winding) => equal(winding, still))) return still;
  if (!first || operands.includes(undefined)) return undefined;
  if (node.type === "modulusSquared" || isCall(node, "abs")) return still;
  if (isCall(node, "conj")) return first.map((turns) => -turns);
  if (node.type === "add" || node.type === "subtract") return equal(first, second) ? first : undefined;
  if (second && (node.type === "multiply" || node.type === "divide")) {
    return first.map((turns, index) => turns + (node.type === "multiply" ? second[index] : -second[index]));
  }
  const exponent = node.type === "power" ? integerValue(node.operands[1]) : undefined;
  return exponent === undefined ? undefined : first.map((turns) => turns * exponent);
}

function frozenNodes(rates: readonly Node[], moving: readonly Node[], rotated: readonly Node[]): Set<Node> {
  const still = rotated.map(() => 0);
  const windings = new Map<Node, Winding>();
  for (const node of postOrder(rates)) {
    if (rotated.includes(node))
      windings.set(
        node,
        rotated.map((field) => Number(field === node)),
      );
    else if (moving.includes(node)) windings.set(node, undefined);
    else
      windings.set(
        node,
        windingOf(
          node,
          node.operands.map((operand) => windings.get(operand)),
          still,
        ),
      );
  }
  return new Set([...windings].filter(([, winding]) => winding?.every((turns) => turns === 0)).map(([node]) => node));
}

function isRotation(affine: Affine | undefined, own: number): boolean {
  if (!affine || !isZero(affine.rest)) return false;
  return affine.coefficients.every((coefficient, index) =>
    index === own ? coefficient.reality === "imaginary" && coefficient.kind !== "multiplier" : isZero(coefficient),
  );
}

/** Supposes that every moving field is rotated, and withdraws that field by field until it holds. */
function affineRates(rates: readonly Node[], moving: readonly Node[]): (Affine | undefined)[] {
  for (let rotated = moving; ; ) {
    const frozen = frozenNodes(rates, moving, rotated);
    const affine = rates.map((rate) => decompose(rate, moving, (node) => frozen.has(node)));
    const confirmed = moving.filter((field, index) => rotated.includes(field) && isRotation(affine[index], index));
    if (confirmed.length === rotated.length) return affine;
    rotated = confirmed;
  }
}

interface Block {
  readonly fields: readonly Node[];
  readonly rows: readonly (readonly Node[])[];
  readonly rests: readonly Node[];
}

function advanceBlock({ fields, rows, rests }: Block, duration: Node, inTime: (node: Node) => Node): Node[] {
  const exponent = multiply(duration, matrix(rows.map((row) => row.map(inTime))));
  const times = exponent.kind === "field" ? multiply : apply;
  const product = (weight: Node, operands: readonly Node[], row: number): Node =>
    sum(operands.map((operand, column) => times(entry(weight, row, column), operand)));
  const [propagator, gain] = [call("exp", exponent), multiply(duration, phi(1, exponent))];
  return fields.map((_, row) => add(product(propagator, fields, row), product(gain, rests.map(inTime), row)));
}

function commutesInTime({ rows, rests }: Block): boolean {
  if (![...rows.flat(), ...rests].some((node) => reads(node, Reads.progress))) return true;
  return rows.length === 1 && (isZero(rows[0][0]) || isZero(rests[0]));
}

export function deriveFlow(rates: readonly Node[], fields: readonly Node[]): Flow | undefined {
  const moving = fields.filter((_, index) => !isZero(rates[index]));
  const affine = affineRates(
    rates.filter((rate) => !isZero(rate)),
    moving,
  );
  if (!affine.every((item) => item !== undefined)) return undefined;
  const blocks = blocksOf(affine.map(({ coefficients }) => coefficients)).map(
    (indices): Block => ({
      fields: indices.map((row) => moving[row]),
      rows: indices.map((row) => indices.map((column) => affine[row].coefficients[column])),
      rests: indices.map((row) => affine[row].rest),
    }),
  );
  const has = ({ rows }: Block, kind: Node["kind"]): boolean => rows.flat().some((node) => node.kind === kind);
  if (blocks.some((block) => has(block, "field") && has(block, "multiplier"))) return undefined;

  return {
    commutesInTime: blocks.every(commutesInTime),
    symbols: blocks.filter((block) => has(block, "multiplier")).map(({ rows }) => matrix(rows)),
    advance(duration, inTime) {
      const next = [...fields];
      for (const block of blocks) {
        advanceBlock(block, duration, inTime).forEach((node, row) => {
          next[fields.indexOf(block.fields[row])] = node;
        });
      }
      return next;
    },
  };
}
