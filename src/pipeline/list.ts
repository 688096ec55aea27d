import type { Declared, Module } from "../language/modules.js";
import { statementsOf } from "../language/syntax.js";
import { nameOf, problemsOn } from "./input.js";

interface Entry {
  readonly name: string;
  readonly title: string | null;
  readonly citations: readonly string[];
}

export interface Listing {
  /** The order and symmetry are the claimed ones, which the project's tests hold against the checker. */
  readonly schemes: readonly (Entry & {
    readonly form: string;
    readonly order: number | null;
    readonly symmetric: boolean;
  })[];
  readonly equations: readonly (Entry & { readonly problems: readonly string[] })[];
  readonly papers: readonly Entry[];
}

function entryOf(declared: Declared): Entry {
  const texts = (type: "title" | "cite"): string[] => statementsOf(declared.declaration, type).map(({ text }) => text);
  return { name: nameOf(declared), title: texts("title")[0] ?? null, citations: texts("cite") };
}

export function listCatalogue(catalogue: Module): Listing {
  const schemes = catalogue.declared("scheme").map((declared) => {
    const claims = statementsOf(declared.declaration, "claims").flatMap((statement) => statement.claims);
    const [order = null] = claims.flatMap((claim) => (claim.property === "order" ? [claim.order] : []));
    const symmetric = claims.some(({ property }) => property === "symmetric");
    return { ...entryOf(declared), form: declared.declaration.form?.name.text ?? "", order, symmetric };
  });
  const equations = catalogue.declared("equation").map((declared) => ({
    ...entryOf(declared),
    problems: problemsOn(nameOf(declared), catalogue).map(nameOf),
  }));
  return { schemes, equations, papers: [] };
}
