import { once } from "node:events";
import { request } from "node:http";
import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import { serve, TOKEN } from "./processes.ts";

const rows = (portion) => Array.from({ length: 500 }, (_, i) => `${portion},${1_741_957_200 + 60 * i},up\n`).join("");

it.each(["stated", "chunked"])(
  "stores a slow upload of %s length whole, and none of one that breaks off after a row",
  async (framing) => {
    const server = await serve();
    async function sendHalf(portion) {
      const half = `portion,time,state\n${rows(portion)}`;
      const length = framing === "stated" && { "Content-Length": half.length + rows(portion).length };
      const headers = { Authorization: `Bearer ${TOKEN}`, ...length };
      const sending = request(`${server.url}/webhooks/samples`, { method: "POST", headers });
      sending.write(half);
      // Lets the server read all that there is so far.
      await setTimeout(300);
      return sending;
    }

    const broken = await sendHalf("broken");
    await once(broken.destroy(), "error");
    const slow = await sendHalf("slow");
    const [response] = await once(slow.end(rows("slow")), "response");
    expect(JSON.parse(Buffer.concat(await response.toArray())).accepted).toBe(1000);
    expect(await server.gql("{ portions { nodes { key } } }")).toEqual({ nodes: [{ key: "slow" }] });
    await server.stop();
  },
);
