/**
 * A real field has half a spectrum, on which only a multiplier that keeps it real can act. Any other needs all of it.
 */

import { apply, asComplex, call } from "../../graph/build.js";
import { type Node, postOrder } from "../../graph/node.js";
import { type Rewriter, withOperands } from "../../graph/rewrite.js";
import { closedForm } from "./closed-form.js";

/** After this, a multiplier's result is real exactly when its operand is. */
export function widener(): Rewriter {
  const results = new Map<Node, Node>();
  const result = (node: Node): Node => results.get(node) ?? node;
  return (root) => {
    for (const node of postOrder([root], (item) => !results.has(item))) {
      if (results.has(node)) continue;
      const operands = node.operands.map(result);
      const [multiplier, field] = operands;
      const needsAllModes = node.type === "apply" && multiplier.action !== "real";
      const widened = needsAllModes ? apply(multiplier, asComplex(field)) : closedForm(withOperands(node, operands));
      results.set(node, node.reality === "real" ? call("re", widened) : widened);
    }
    return result(root);
  };
}
