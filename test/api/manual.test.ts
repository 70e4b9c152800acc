import { expect, it } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { ask } from "../support/client.ts";

const PAGES = import.meta.glob(["../../README.md", "../../docs/*.md"], {
  query: "?raw",
  import: "default",
  eager: true,
});

it("has GraphQL examples that all run, in their order", async () => {
  const examples = Object.values(PAGES).flatMap((page) =>
    [...page.matchAll(/```graphql\n([^`]+)```/g)].map((match) => match[1]),
  );
  expect(examples.length).toBeGreaterThan(8);
  for (const example of examples) {
    const { json, text } = await ask(example);
    expect(json.errors, example).toBeUndefined();
    expect(text, example).not.toMatch(/"userErrors":\[\{|"nodes":\[\]/);
    expect(Object.values(json.data), example).not.toContain(null);
  }
});

it("states every limit as the code has it", () => {
  const rows = [...PAGES["../../docs/limits.md"].matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)];
  expect(Object.fromEntries(rows.map(([, name, most]) => [name, Number(most.replaceAll(",", ""))]))).toEqual(LIMITS);
});
