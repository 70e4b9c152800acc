import { expect, it } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { ask } from "../support/client.ts";

const PAGES = import.meta.glob(["../../README.md", "../../docs/*.md"], {
  query: "?raw",
  import: "default",
  eager: true,
});

it("has GraphQL examples that all run, in their order, and give the answers that it shows", async () => {
  const examples = Object.values(PAGES).flatMap((page) => [
    ...page.matchAll(/```graphql\n([^`]+)```(?:\n\n```json\n([^`]+)```)?/g),
  ]);
  expect(examples.filter(([, , answer]) => answer).length).toBeGreaterThan(6);
  for (const [, example, answer] of examples) {
    const { json, text } = await ask(example);
    expect(json.errors, example).toBeUndefined();
    expect(text, example).not.toMatch(/"userErrors":\[\{|"nodes":\[\]/);
    expect(Object.values(json.data), example).not.toContain(null);
    if (answer) expect.soft(json.data, example).toEqual(JSON.parse(answer));
  }
});

it("has links that all lead to a page and a heading", () => {
  const anchorsOf = (page) =>
    [...page.matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = Object.entries(PAGES).flatMap(([path, page]) =>
    [...page.matchAll(/\]\((?:docs\/)?([\w-]+\.md)?(?:#([\w-]+))?\)/g)]
      .filter(([, name, anchor]) => {
        const target = name ? PAGES[`../../docs/${name}`] : page;
        return !target || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it("states every limit as the code has it", () => {
  const rows = [...PAGES["../../docs/limits.md"].matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)];
  expect(Object.fromEntries(rows.map(([, name, most]) => [name, Number(most.replaceAll(",", ""))]))).toEqual(LIMITS);
});
