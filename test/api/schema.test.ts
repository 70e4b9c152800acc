import { exports } from "cloudflare:workers";
import { serverAudits } from "graphql-http";
import { describe, expect, it } from "vitest";
import { EXAMPLES } from "../../src/graphql/examples.ts";
import { schema } from "../../src/graphql/schema.ts";
import { ask, request } from "../support/client.ts";

it("describes every type, field, argument and enum value", () => {
  const own = Object.values(schema.getTypeMap()).filter((type) => !type.name.startsWith("__"));
  const parts = own.flatMap((type) => {
    const members = [...Object.values(type.getFields?.() ?? {}), ...(type.getValues?.() ?? [])];
    return [type, ...members, ...members.flatMap((member) => member.args ?? [])];
  });
  expect(parts.length).toBeGreaterThan(300);
  expect(parts.filter((part) => !part.description).map(String)).toEqual([]);
});

it.each(EXAMPLES.map((query) => [/^(?:query|mutation) (\w+)/m.exec(query)[1], query]))(
  "runs the example %s",
  async (_, query) => {
    const { json, text } = await ask(query);
    expect(json.errors).toBeUndefined();
    expect(text).not.toContain('"userErrors":[{');
  },
);

it("answers /health only once D1 does", async () => {
  expect((await request("/health")).status).toBe(200);
  expect((await request("/health", { d1: { intercept: () => Promise.reject(new Error("down")) } })).status).toBe(503);
});

describe("the GraphQL over HTTP audit", () => {
  const fetchFn = (url, init) => exports.default.fetch(url, init);
  it.each(serverAudits({ url: "http://localhost/graphql", fetchFn }))("$id $name", async ({ fn }) => {
    const { status, reason } = await fn();
    expect(status, reason).toBe("ok");
  });
});
