import { dayOf, formatTime } from "../../core/time/instants.ts";
import { contains, type Interval, toSet } from "../../core/time/intervals.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../../core/units.ts";
import type { Client } from "../client.ts";
import { signContracts } from "./contracts.ts";
import { addExclusion, ERRORS, setSubject } from "./mutations.ts";
import { type DemoEvent, type DemoPortion, eventsOn, PORTIONS, SERVICES } from "./network.ts";

const PAST_MONTHS = 3;
const SAMPLE_MS = 2 * MINUTE_MS;
/** Seconds are many, so they go in requests of this many days. */
const DAYS_PER_REQUEST = 20;
const LABELS = [{ name: "data", value: "synthetic" }];

/** Sends the recent months of a synthetic network through the webhooks, and then each minute as it passes. */
export async function startDemo(client: Client): Promise<void> {
  const today = new Date();
  const monthStart = (back: number) => Date.UTC(today.getUTCFullYear(), today.getUTCMonth() - back);
  let sentUntil = monthStart(PAST_MONTHS);
  const isNew = !(await client.graphql(`{ service(key: "${SERVICES[0]?.key}") { id } }`));
  if (isNew) await createNetwork(client, sentUntil);

  async function catchUp(): Promise<void> {
    const now = Math.floor(Date.now() / SECOND_MS) * SECOND_MS;
    for (; sentUntil < now; sentUntil = Math.min(now, sentUntil + DAYS_PER_REQUEST * DAY_MS)) {
      const window = { start: sentUntil, end: Math.min(now, sentUntil + DAYS_PER_REQUEST * DAY_MS) };
      for (const portion of PORTIONS) await sendEvidence(client, portion, window);
    }
  }
  await catchUp();
  if (isNew) {
    await signContracts(client, monthStart);
    const input = {
      service: SERVICES[0]?.key,
      from: formatTime(monthStart(1)),
      to: formatTime(monthStart(0)),
      comment: "Synthetic example",
    };
    await client.graphql(`mutation($input: ReportIssueInput!) { reportIssue(input: $input) { ${ERRORS} } }`, { input });
  }
  setInterval(
    () => catchUp().catch((error) => console.error(`nineline: the demo stalled: ${error.message}`)),
    MINUTE_MS,
  );
}

async function createNetwork(client: Client, start: number): Promise<void> {
  for (const { key, name, objective, schedule, sender } of PORTIONS) {
    const silence = sender === "alertmanager" && { whenSilent: "AVAILABLE", monitoredFrom: formatTime(start) };
    await setSubject(client, "portion", key, {
      name,
      labels: LABELS,
      objective,
      schedule,
      holdSeconds: 300,
      ...silence,
    });
  }
  for (const { key, ...input } of SERVICES) await setSubject(client, "service", key, { ...input, labels: LABELS });
}

async function sendEvidence(client: Client, portion: DemoPortion, window: Interval): Promise<void> {
  const days = Array.from({ length: dayOf(window.end) - dayOf(window.start) + 1 }, (_, i) => dayOf(window.start) + i);
  const events = days
    .flatMap((day) => eventsOn(portion, day))
    .filter(({ start, end }) => start < window.end && end >= window.start);
  const timeOf = (kind: DemoEvent["kind"]) => toSet(events.filter((event) => event.kind === kind));
  const [outages, gaps] = [timeOf("outage"), timeOf("gap")];
  const { key, sender } = portion;

  if (sender === "alertmanager") {
    const alerts = outages.map(({ start, end }) => ({
      status: end < window.end ? "resolved" : "firing",
      labels: { alertname: "SyntheticLinkDown", portion: key },
      startsAt: formatTime(start),
      endsAt: formatTime(end),
    }));
    await client.send(sender, JSON.stringify({ version: "4", alerts }));
  } else if (sender === "seconds") {
    const bitErrors = ticks(window, SECOND_MS).map((time) =>
      contains(outages, time) ? 900 : Number(time % 977_000 === 0),
    );
    await client.send(sender, JSON.stringify({ portion: key, start: window.start, bitErrors }));
  } else {
    const seen = ticks(window, SAMPLE_MS).filter((time) => !contains(gaps, time));
    // Tests take far more room than states, so only the last day has them.
    const testedFrom = sender === "probe" ? Date.now() - DAY_MS : Infinity;
    const rows = seen
      .filter((time) => time < testedFrom)
      .map((time) => `${key},${formatTime(time)},${contains(outages, time) ? "down" : "up"}`);
    const tests = seen
      .filter((time) => time >= testedFrom)
      .map((time) => probeResult(key, time, contains(outages, time)));
    if (rows.length > 0) await client.send("samples", ["portion,time,state", ...rows].join("\n"));
    if (tests.length > 0) await client.send("samples", JSON.stringify(tests));
  }
  for (const maintenance of timeOf("maintenance")) await recordMaintenance(client, key, maintenance);
}

/** A sample as `nineline probe` makes it by default. The server decides its state. */
function probeResult(portion: string, time: number, isDown: boolean): object {
  const setups = isDown ? Array(5).fill("FAILURE") : Array(3).fill("SUCCESS");
  return { portion, time: formatTime(time), profile: "SETUPS_ONLY", test: { setups, sprt: { z: 0.3, error: 0.01 } } };
}

function ticks({ start, end }: Interval, stepMs: number): number[] {
  const first = Math.ceil(start / stepMs);
  return Array.from({ length: Math.ceil(end / stepMs) - first }, (_, index) => (first + index) * stepMs);
}

async function recordMaintenance(client: Client, key: string, { start, end }: Interval): Promise<void> {
  const [from, to] = [formatTime(start), formatTime(end)];
  const known = await client.graphql<{ nodes: { repeat: object | null }[] }>(
    `{ exclusions(portion: "${key}", from: "${from}", to: "${to}") { nodes { repeat { rule } } } }`,
  );
  if (known.nodes.some(({ repeat }) => !repeat)) return;
  const services = SERVICES.filter((service) => JSON.stringify(service.structure).includes(`"${key}"`)).map(
    (service) => service.key,
  );
  await addExclusion(client, { portions: [key], services, from, to, comment: `Synthetic night work on ${key}` });
}
