import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type GenerateOptions, generate } from "stepwright";
import type { GeneratedFile } from "../src/codegen/file.js";

export const GENERATED_FOLDER = fileURLToPath(new URL("../generated/", import.meta.url));

/** What generated/ should hold. Each entry of its manifest is the options of one call of `generate`. */
export async function manifestFiles(): Promise<GeneratedFile[]> {
  const entries: GenerateOptions[] = JSON.parse(readFileSync(`${GENERATED_FOLDER}manifest.json`, "utf8"));
  const results = await Promise.all(entries.map((entry) => generate(undefined, entry)));
  return results.flatMap(({ steppers }) => steppers.flatMap(({ files }) => files));
}
