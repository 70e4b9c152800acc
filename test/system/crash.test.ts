import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { eventually, NINELINE, serve, USERS_PATH } from "./processes.ts";

const START = Date.parse("2025-01-01T00:00:00Z");
const DAYS = [0, 1, 2].map((day) => START + day * 86_400_000);

it("keeps every acknowledged request, and no half of any, when the server is killed in mid-stream", async () => {
  const first = await serve();
  const acknowledged = [];
  let next = 0;
  async function write() {
    for (;;) {
      const offset = next++;
      const response = await first.post(
        "/webhooks/samples",
        DAYS.map((day) => ({ portion: "p", time: day + offset, state: "up" })),
      );
      expect(response.status).toBe(200);
      if (acknowledged.push(offset) === 600) first.stop("SIGKILL");
    }
  }
  const ends = await Promise.allSettled(Array.from({ length: 32 }, write));
  expect(new Set(ends.map((end) => end.reason.message))).toEqual(new Set(["fetch failed"]));
  await first.stop("SIGKILL");

  const second = await serve({ data: first.data });
  const stored = [];
  for (const day of DAYS) {
    const window = `from: "${new Date(day).toISOString()}", to: "${new Date(day + 3_600_000).toISOString()}"`;
    const { samples } = await second.gql(
      `{ portion(key: "p") { samples(${window}, first: 1000) { nodes { time } } } }`,
    );
    stored.push(samples.nodes.map(({ time }) => Date.parse(time) - day));
  }
  expect(stored[0]).toEqual(expect.arrayContaining(acknowledged));
  expect([stored[1], stored[2]]).toEqual([stored[0], stored[0]]);
});

/** The living processes of a group. */
const processesOf = (group) =>
  execFileSync("ps", ["-A", "-o", "pgid=,stat=,comm="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([pgid, state]) => Number(pgid) === group && !state.startsWith("Z"))
    .map(([, , name]) => name);

it.each([
  ["the project's Node", NINELINE[0]],
  ["the machine's Node", "node"],
])("leaves no process behind, and starts again at once, when only %s is killed", async (_, node) => {
  const first = await serve({ command: [node, NINELINE[1], "serve"], env: { PATH: USERS_PATH } });
  await first.post("/webhooks/samples", { portion: "before", state: "up" });
  expect(processesOf(first.pid).join()).toContain("workerd");
  process.kill(first.pid, "SIGKILL");

  const second = await serve({ data: first.data, flags: ["--port", new URL(first.url).port] });
  await second.post("/webhooks/samples", { portion: "after", state: "up" });
  expect(await second.gql("{ portions { nodes { key } } }")).toEqual({ nodes: [{ key: "after" }, { key: "before" }] });
  await eventually(() => expect(processesOf(first.pid)).toEqual([]));
});
