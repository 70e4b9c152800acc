import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { expect, it } from "vitest";
import { z } from "zod";
import { eventually, ROOT, serve } from "./processes.ts";

const wrangler = parse(readFileSync(join(ROOT, "wrangler.toml"), "utf8"));

it("has Cloudflare keep no record of each request and no query string, in settings that Wrangler knows", () => {
  const { definitions } = JSON.parse(readFileSync(join(ROOT, "node_modules/wrangler/config-schema.json"), "utf8"));
  expect(z.fromJSONSchema(definitions.Observability).parse(wrangler.observability)).toMatchObject({
    enabled: true,
    redact_query_string: true,
    logs: { enabled: true, invocation_logs: false },
    traces: { enabled: false },
  });
  expect(wrangler.vars?.LOG_LEVEL).toBeUndefined();
});

it.each([
  [undefined, ["evidence left out"]],
  ["warn", ["evidence left out"]],
  ["info", ["request", "evidence left out"]],
])("with LOG_LEVEL %s logs %j, and no query string", async (LOG_LEVEL, expected) => {
  const server = await serve({ env: { LOG_LEVEL } });
  expect((await fetch(`${server.url}/health?private`)).status).toBe(200);
  const rows = ["up", "sideways"].map((state) => ({ portion: "a", time: 1741957200, state }));
  expect((await server.post("/webhooks/samples?partial=true", rows)).status).toBe(200);
  await eventually(() => expect(server.output).toContain("evidence left out"));
  await server.stop();
  const events = server.output.match(/\{"time".*\}/g).map((line) => JSON.parse(line).event);
  expect(new Set(events)).toEqual(new Set(expected));
  expect(server.output).not.toMatch(/private|partial/);
});
