import { abandon, error, Faults, fail } from "../../language/diagnostics.js";
import type { Declared } from "../../language/modules.js";
import type { Span } from "../../language/source.js";
import { type Declaration, statementsOf } from "../../language/syntax.js";
import { formatNode } from "../format.js";
import { intern } from "../intern.js";
import type { Form, Scheme, Step } from "../model.js";
import { type Node, postOrder, separatesParts } from "../node.js";
import { historyNeeded, stepEarlier, withoutNext } from "../rewrite.js";
import { type Assigned, assignFields, requireRealFor, soleStatement } from "./assignments.js";
import { callScheme, stepOfFlow } from "./composition.js";
import type { OpenEquation } from "./equation.js";
import { declareDefinitions, guardConstants, lowerExpression, nextKey } from "./expression.js";
import { type OpenForm, openForm } from "./form.js";
import { lazy } from "./scope.js";
import { callable, expectFlow, mapValue, scalar, type Value } from "./value.js";

/** What a scheme for a form cannot do, since u may be any number of real or complex fields on any grid. */
function needsEquation(node: Node): boolean {
  if (node.type === "coordinate" || node.type === "reduce" || node.type === "matrix") return true;
  return node.kind === "field" && separatesParts(node);
}

function validateNext(form: OpenForm, index: number, { node, span }: Assigned): Node {
  const next = guardConstants(span, () => withoutNext()(node(span)));
  if (form.equation) return requireRealFor(form.fields[index], next, span);
  const offender = postOrder([next]).find(needsEquation);
  if (!offender) return next;
  const message = `A scheme for the form ${form.type} cannot use ${formatNode(offender)}.`;
  return fail(span, "wrong-form", message, 'Write the scheme for one equation: "scheme name for that_equation".');
}

/** Declares `next` and `previous`, and gives each field's new value. */
function declareUpdate(declaration: Declaration, form: OpenForm, faults: Faults): (Assigned | undefined)[] {
  const assignments = statementsOf(declaration, "next").flatMap((statement) => statement.assignments);
  const assigned = assignFields(assignments, form.fields, form.scope, faults, nextKey);
  form.fields.forEach(({ name, complex }, index) => {
    form.scope.bind(nextKey(name), (use) =>
      scalar(intern({ type: "next", field: name, complex }, [assigned[index]?.node(use) ?? abandon()])),
    );
  });
  const previous = callable("previous(value)", [1], ([operand]) => mapValue(operand, stepEarlier()));
  form.outer.set("previous", previous);
  return assigned;
}

/** Declares the step, and gives the function that lowers it once every name is in scope. */
function declareStep(declaration: Declaration, form: OpenForm, faults: Faults): () => Step {
  const flow = soleStatement(declaration, "step", faults);
  const [update] = statementsOf(declaration, "next");
  if (flow) {
    if (update)
      faults.add(error(update.span, "duplicate-statement", 'A scheme has "step" or "next", not both.', "Remove one."));
    return () => {
      const stages = expectFlow(lowerExpression(flow.value, form.scope));
      return guardConstants(flow.span, () => stepOfFlow(stages, form, flow.span));
    };
  }
  if (form.type === "split") {
    const remedy = `Write "step = ${form.operators.map((name) => `exp(h * ${name})`).join(" >> ")}".`;
    return () =>
      fail(
        update?.span ?? declaration.name.span,
        "missing-statement",
        "A splitting is a composition of flows.",
        remedy,
      );
  }
  const assigned = declareUpdate(declaration, form, faults);
  return () => {
    const next = form.fields.map(({ name }, index) => {
      const message = `The scheme ${declaration.name.text} does not say what becomes of ${name}.`;
      const missing = (): never =>
        fail(declaration.name.span, "missing-statement", message, `Add "next ${name} = ...".`);
      return faults.attempt(() => validateNext(form, index, assigned[index] ?? missing()));
    });
    return next.every((node) => node !== undefined) ? { type: "update", next } : abandon();
  };
}

/** Lowers schemes on demand and once each, since they call and start one another. */
export class SchemeLowering {
  private readonly schemes = new Map<Declaration, (use: Span) => Scheme>();

  /** `instance` is the equation as a problem has set it up. */
  constructor(private readonly instance?: OpenEquation) {}

  lower(declared: Declared, use: Span = declared.declaration.name.span): Scheme {
    const { declaration } = declared;
    const lowering = this.schemes.get(declaration) ?? lazy(declaration.name.text, () => this.lowerAnew(declared));
    this.schemes.set(declaration, lowering);
    return lowering(use);
  }

  private lowerStarter({ declaration, module }: Declared, form: OpenForm, faults: Faults): Scheme | undefined {
    const statement = soleStatement(declaration, "start", faults);
    if (!statement) return undefined;
    const starter = this.lower(module.require("scheme", statement.name), statement.name.span);
    if (starter.form.type === "equation" && starter.form.equation.declaration !== form.equation?.declaration) {
      const message = `${starter.name} works only on the equation ${starter.form.equation.name}.`;
      fail(statement.name.span, "wrong-form", message, "Start with a scheme for a form, or for the same equation.");
    }
    return starter;
  }

  private lowerAnew(declared: Declared): Scheme {
    const { declaration, module } = declared;
    const faults = new Faults();
    const open = openForm(declared, this.instance);
    const uses = new Set<Scheme>();
    const use = (scheme: Scheme): Scheme => {
      for (const used of [scheme, ...scheme.uses]) uses.add(used);
      return scheme;
    };
    for (const text of module.names("scheme").filter((name) => !open.outer.lookup(name))) {
      const call: Value = {
        kind: "function",
        call: (operands, span) =>
          callScheme(use(this.lower(module.require("scheme", { text, span }), span)), open, operands, span),
      };
      open.outer.set(text, call);
    }
    const lowerDefinitions = declareDefinitions(declaration, open.scope, faults);
    const lowerStep = declareStep(declaration, open, faults);

    const equation = faults.attempt(() => open.equation?.complete());
    const step = faults.attempt(lowerStep);
    const unwrap = withoutNext();
    const labels = new Map(
      [...lowerDefinitions()].flatMap(([node, name]) => (node.type === "next" ? [] : [[unwrap(node), name] as const])),
    );
    const starter = faults.attempt(() => this.lowerStarter(declared, open, faults));
    const history = step?.type === "update" ? historyNeeded(step.next) : 0;
    if (history > 0 && statementsOf(declaration, "start").length === 0) {
      const message = `${declaration.name.text} reads earlier steps, and the first step has none.`;
      faults.add(
        error(declaration.name.span, "missing-statement", message, 'Name a starter: "start with other_scheme".'),
      );
    }
    faults.raise();

    const { type, operators, fields } = open;
    const form: Form = type === "equation" ? { type, operators, equation: equation ?? abandon() } : { type, operators };
    const claims = statementsOf(declaration, "claims").flatMap((statement) => statement.claims);
    const name = declaration.name.text;
    return {
      name,
      declaration,
      form,
      fields,
      step: step ?? abandon(),
      history,
      starter: starter && history > 0 ? use(starter) : undefined,
      uses: [...uses],
      claims,
      labels,
    };
  }
}
