import { check } from "stepwright";
import { describe, expect, test } from "vitest";
import { readCatalogue } from "../../src/io/read.js";
import { listCatalogue } from "../../src/pipeline/list.js";
import { PUBLISHED } from "./published.js";

const { schemes } = listCatalogue(readCatalogue());

test("the table of published results covers the whole catalogue", () => {
  expect(schemes.map(({ name }) => name).sort()).toEqual(Object.keys(PUBLISHED).sort());
});

describe.each(Object.entries(PUBLISHED))("%s", (name, { order, symmetric, evidence }) => {
  test("gets the published verdict", () => {
    const verdicts = check(name).schemes;
    expect(verdicts).toMatchObject([{ name, order, symmetric, evidence, claimsHold: true }]);
    // Without a failing condition the order would only be a lower bound.
    expect(verdicts[0].limit).not.toBeNull();
  });

  test("has a title and a citation, and claims all that it has", () => {
    const entry = schemes.find((scheme) => scheme.name === name);
    expect(entry).toMatchObject({ title: expect.stringMatching(/\S/), order, symmetric });
    expect(entry?.citations.length).toBeGreaterThan(0);
    for (const citation of entry?.citations ?? []) expect(citation).toMatch(/^.+, .+, (19|20)\d\d$/);
  });
});
