import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { eventually, NINELINE, newFolder, run, serve, start } from "./processes.ts";

const serving = (data) => [...NINELINE, "serve", "--port", "0", "--data", data];
const refusal = (folder) =>
  `nineline: Another server is using the folder ${folder}. Stop it, or choose another folder with --data.\n`;

it("refuses a second server in one line, however the folder is spelt, and the first goes on", async () => {
  const first = await serve();
  const link = join(newFolder(), "link");
  symlinkSync(first.data, link);
  expect(await run(serving(first.data))).toEqual({ code: 1, output: refusal(first.data) });
  expect(await run(serving(link))).toEqual({ code: 1, output: refusal(link) });
  expect(await run(serving(`./${basename(first.data)}/`), { cwd: dirname(first.data) })).toEqual({
    code: 1,
    output: refusal(first.data),
  });
  expect((await first.post("/webhooks/samples", { portion: "a", state: "up" })).status).toBe(200);
});

it("lets exactly one of several serve that start together on a new folder", async () => {
  const data = join(newFolder(), "new");
  const servers = Array.from({ length: 4 }, () => start(serving(data)));
  const outcomes = () => servers.map(({ output }) => (output.includes("Admin token") ? "serving" : output));
  await eventually(() => expect(outcomes().sort()).toEqual([...Array(3).fill(refusal(data)), "serving"]));
});

it("does not take a copy of a locked folder for locked", async () => {
  const first = await serve();
  const copy = newFolder();
  cpSync(join(first.data, "server.lock"), join(copy, "server.lock"));
  expect((await fetch(`${(await serve({ data: copy })).url}/health`)).status).toBe(200);
});

it("names the lock file when it cannot be opened", async () => {
  const data = newFolder();
  mkdirSync(join(data, "server.lock"));
  expect(await run(serving(data))).toEqual({
    code: 1,
    output: expect.stringMatching(/^nineline: Cannot lock .*server\.lock \(unable to open.*--data\.\n$/),
  });
});
