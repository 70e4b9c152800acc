import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { workerScript } from "../../src/build/worker-script.ts";
import type { EventMessage } from "../../src/core/events/event.ts";
import { iso, MINUTE } from "../data.ts";
import { median, ms, outcome, printRow, timed } from "../measure.ts";
import { post, startNineline } from "../servers.ts";

const [PORTIONS, MINUTES, STEP] = [10_000, 70, 137];

/** Over an hour of a poller, so that the ticks meet wide rows at their fullest. Each minute another portion is down. */
export async function notifiers(): Promise<void> {
  const started = new Set<unknown>();
  const receiver = createServer(async (request, response) => {
    const { type, data } = (await json(request)) as EventMessage;
    if (type === "outage.started") started.add(data.portion);
    response.end();
  }).listen(0, "127.0.0.1");
  await once(receiver, "listening");
  const script = await workerScript(new URL("../counting-worker.ts", import.meta.url));
  const nineline = await startNineline({ script, allowPrivateNotifiers: true });
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  await nineline.administer(`mutation { notifierCreate(input: { url: "${url}",
    events: [OUTAGE_STARTED, OUTAGE_ENDED, EVIDENCE_STOPPED, EVIDENCE_RESUMED, BUDGET_SPENT] }) { signingSecret } }`);

  const first = Date.now() - MINUTES * MINUTE;
  const [took, queries] = [[] as number[], [] as number[]];
  let [late, slow] = [0, 0];
  for (let minute = 0; minute < MINUTES; minute++) {
    const [time, failing] = [first + minute * MINUTE, minute * STEP];
    const lines = Array.from({ length: PORTIONS }, (_, i) => `p${i},${iso(time)},${i === failing ? "down" : "up"}`);
    await nineline.send("samples", `portion,time,state\n${lines.join("\n")}`);
    took.push(await timed(() => nineline.tick(time + MINUTE / 2)));
    queries.push(await post<number>(`${nineline.url}/tick-queries`, ""));
    if (!started.has(`p${failing}`)) late++;
    if (minute > 0 && !started.has(`p${failing - STEP}`)) slow++;
    assert.ok(started.size <= minute + 1, "A portion that was up gave an event.");
  }
  await nineline.stop();
  receiver.close();
  printRow(
    "A tick that watches 10,000 portions for a notifier, as a poller feeds them",
    `${ms(median(took))}, ${median(queries)} queries`,
    `the most of ${MINUTES} ticks: ${ms(Math.max(...took))}, ${Math.max(...queries)} queries`,
    `an event within two ticks: ${MINUTES - late} of ${MINUTES} in the first, ${outcome(slow === 0)}`,
  );
}
