import { type Diagnostic, formatDiagnostic } from "../language/diagnostics.js";

/** A scheme that was to be generated or run claims what is not so. */
export class ClaimError extends Error {
  override readonly name = "ClaimError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n\n"));
  }
}
