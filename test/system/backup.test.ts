import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { NINELINE, newFolder, run, serve } from "./processes.ts";

const QUERY = `{ portions(first: 1000, keyPrefix: "old/") { nodes { key
  report(from: "2024-12-01T00:00:00Z", to: "2025-02-01T00:00:00Z") { availableSeconds unavailableSeconds } } } }`;

it("moves a server in use into one with shards, which survive a kill, and refuses a bad file first", async () => {
  const [source, target] = [await serve(), await serve({ flags: ["--shards", "3"] })];
  const start = Date.parse("2024-12-20T00:00:00Z");
  const rows = Array.from({ length: 30_000 }, (_, i) => ({
    portion: `old/${i % 300}`,
    time: start + 60_000 * i,
    state: i % 7 ? "up" : "down",
  }));
  expect((await source.post("/webhooks/samples", rows)).status).toBe(200);
  const file = join(newFolder(), "nineline.backup");
  const command = (name, path, { url }) => run([...NINELINE, name, path, "--url", url]);

  let isBackingUp = true;
  const writer = (async () => {
    while (isBackingUp)
      expect((await source.post("/webhooks/samples", { portion: "live", state: "up" })).status).toBe(200);
  })();
  expect((await command("backup", file, source)).output).toMatch(/^Backed up \d+ rows/);
  isBackingUp = false;
  await writer;
  expect([statSync(file).mode & 0o777, existsSync(`${file}.partial`)]).toEqual([0o600, false]);

  expect((await command("backup", `${file}.d/b`, source)).output).toMatch(/Cannot write.*no such file or folder/);
  const input = '{ name: "a", role: ADMIN, portionPrefix: "old/" }';
  const { token } = await source.gql(`mutation { apiKeyCreate(input: ${input}) { token } }`);
  const confined = await run([...NINELINE, "backup", file, "--url", source.url], { env: { NINELINE_KEY: token } });
  expect(confined.output).toMatch(/need the admin token itself/);

  const whole = readFileSync(file);
  const text = gunzipSync(whole).toString();
  const bad = [
    [whole.subarray(0, -9), /damaged or was cut short/],
    [Buffer.from(whole).fill(0, 5000, 5010), /damaged/],
    [gzipSync(text.slice(0, text.lastIndexOf('{"sha256"'))), /damaged or was cut short/],
    [gzipSync(text.replace("old/7", "old/8")), /damaged or was cut short/],
    [gzipSync(text.replace('"version":1', '"version":2')), /has version 2.*Upgrade/],
    ["portion,time\n", /no backup of Nineline/],
  ];
  for (const [bytes, why] of bad) {
    writeFileSync(`${file}.bad`, bytes);
    expect(await command("restore", `${file}.bad`, target)).toEqual({ code: 1, output: expect.stringMatching(why) });
  }
  expect((await command("restore", file, source)).output).toMatch(/409: The server is not empty/);
  expect((await command("restore", file, target)).output).toMatch(/^Restored \d+ rows/);

  await target.stop("SIGKILL");
  const restarted = await serve({ data: target.data });
  expect(await restarted.gql(QUERY)).toEqual(await source.gql(QUERY));
  expect((await restarted.gql("{ storage { databases { name } } }")).databases.map(({ name }) => name)).toContain(
    "2024/2",
  );
});
