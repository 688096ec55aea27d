/** Reads users' files, and the package's own: the catalogue and the templates. */

import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Templates } from "../codegen/generate.js";
import { fail, suggest } from "../language/diagnostics.js";
import { type ImportReader, loadCatalogue, loadModule, type Module } from "../language/modules.js";
import { createSource, type Source } from "../language/source.js";
import { catalogueInput, type Input, nameOf } from "../pipeline/input.js";
import { describeSystemError } from "./system-error.js";

/** A file's path, a name in the catalogue, or a file's text. The text's imports are taken from the folder of `name`. */
export type SchemeInput = string | { readonly text: string; readonly name?: string };

/** This file is one level deeper once it is built. */
function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json"))) folder = dirname(folder);
  return join(folder, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
}

export function readTemplates(): Templates {
  const read = (name: string): string =>
    readFileSync(packagePath("templates", `${name}.ts.hbs`), "utf8").replaceAll("\r\n", "\n");
  return { stepper: read("stepper"), kernels: read("kernels"), orderTest: read("order-test") };
}

let catalogue: Module | undefined;

export function readCatalogue(): Module {
  if (catalogue) return catalogue;
  const folder = packagePath("schemes");
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".scheme"));
  catalogue = loadCatalogue(
    paths.sort().map((path) => createSource(join("schemes", path), readFileSync(join(folder, path), "utf8"))),
  );
  return catalogue;
}

/** UTF-8, or UTF-16 where a byte-order mark says so. Bytes that are neither matter only outside comments. */
function readSource(path: string): Source {
  try {
    const bytes = readFileSync(path);
    const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.subarray(0, 2).toString("hex")] ?? "utf-8";
    return createSource(path, new TextDecoder(encoding).decode(bytes));
  } catch (thrown) {
    throw new Error(describeSystemError(thrown));
  }
}

/** A file keeps the name by which it was first reached, so that it is loaded once. */
function importReader(first: Source): ImportReader {
  const identity = (path: string): string => (existsSync(path) ? realpathSync(path) : path);
  const known = new Map([[identity(first.name), first]]);
  return (path, importer) => {
    const name = isAbsolute(path) ? path : join(dirname(importer.name), path);
    const source = known.get(identity(name)) ?? readSource(name);
    known.set(identity(name), source);
    return source;
  };
}

function fileInput(source: Source): Input {
  const module = loadModule(source, importReader(source), readCatalogue());
  return { name: source.name, module, subjects: module.own };
}

/** No input is the catalogue, for options to pick from. A file goes before a catalogue name. */
export function readInput(input: SchemeInput | undefined): Input {
  if (input === undefined) return { name: "The command", module: readCatalogue(), subjects: [] };
  if (typeof input !== "string") return fileInput(createSource(input.name ?? "input.scheme", input.text));
  const isFile = existsSync(input) && !statSync(input).isDirectory();
  const named = isFile ? undefined : catalogueInput(input, readCatalogue());
  if (named) return named;
  let source: Source;
  try {
    source = readSource(input);
  } catch (thrown) {
    const otherwise = 'Give the path of a .scheme file, or a name that "stepwright list" shows.';
    const remedy = existsSync(`${input}.scheme`)
      ? `Did you mean "${input}.scheme"?`
      : suggest(input, readCatalogue().own.map(nameOf), otherwise);
    return fail(
      null,
      "unreadable-file",
      `Cannot read "${input}": ${thrown instanceof Error ? thrown.message : thrown}.`,
      remedy,
    );
  }
  return fileInput(source);
}
