import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { GENERATED_FOLDER, manifestFiles } from "../../scripts/manifest.js";

test('generated/ holds just what its manifest gives; if not, run "npm run generate"', async () => {
  const files = await manifestFiles();
  expect(readdirSync(GENERATED_FOLDER).sort()).toEqual([...files.map(({ name }) => name), "manifest.json"].sort());
  const stale = files.filter(({ name, text }) => readFileSync(join(GENERATED_FOLDER, name), "utf8") !== text);
  expect(stale.map(({ name }) => name)).toEqual([]);
});
