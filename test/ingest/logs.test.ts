import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codes, DAY, newKey, report, request, SECOND, send, T0 } from "../support/client.ts";
import fpingCount from "./captures/fping-c.txt?raw";
import fpingLoop from "./captures/fping-l.txt?raw";
import nagiosCapture from "./captures/nagios.txt?raw";
import ping4 from "./captures/ping.txt?raw";
import ping6 from "./captures/ping-6.txt?raw";
import pingWithoutO from "./captures/ping-without-O.txt?raw";

const S0 = T0 / SECOND;

/** Seconds up and down, in a window that is given in seconds after T0. */
async function upAndDown(key, to = DAY / SECOND, from = 0) {
  const found = await report(key, T0 + from * SECOND, T0 + to * SECOND, "availableSeconds unavailableSeconds");
  return found && Object.values(found);
}

async function refused(webhook, body) {
  const { status, json } = await request(`/webhooks/${webhook}`, { body });
  expect(status).toBe(422);
  return json.detail;
}

/** Moves a capture by whole seconds, so that it starts just after T0. */
function moved(capture) {
  const first = Number(/^\[(\d+)/m.exec(capture)[1]);
  return capture.replace(/^\[(\d+)/gm, (_, seconds) => `[${seconds - first + S0}`);
}

describe("nagios", () => {
  const log = (...lines) => lines.map(([seconds, text]) => `[${S0 + seconds}] ${text}\n`).join("");
  const listed = (seconds, host, state = "UP;HARD") => [seconds, `CURRENT HOST STATE: ${host};${state};1;fine`];
  const alert = (seconds, host, state) => [seconds, `HOST ALERT: ${host};${state};3;a;UP;HARD; shutting down...`];
  const start = (seconds) => [seconds, "Naemon 1.4.1 starting... (PID=7)"];
  const stop = (seconds) => [seconds, "Caught 'Terminated', shutting down..."];

  it("reads what Nagios 4.4.6 wrote through an outage, a reload and two stops", async () => {
    const receipt = await send("nagios", moved(nagiosCapture));
    expect([receipt.createdPortions, codes(receipt)]).toEqual([["rtr"], ["STATE_NOT_CHECKED", "MONITOR_STOPPED"]]);
    expect(await upAndDown("rtr")).toEqual([4 + 6 + 2, 3]);
    expect((await send("nagios?service=Web site", moved(nagiosCapture))).createdPortions).toEqual(["rtr/Web site"]);
    expect(await upAndDown("rtr/Web site")).toEqual([12, 3]);
  });

  it.each([
    ["skips soft problems", (h) => [alert(10, h, "DOWN;SOFT"), alert(20, h, "UP;SOFT")], [100, 0], []],
    ["takes a soft recovery", (h) => [alert(10, h, "DOWN;HARD"), alert(30, h, "UP;SOFT")], [80, 20], []],
    ["takes the last in a second", (h) => [alert(10, h, "DOWN;HARD"), alert(10, h, "UP;HARD")], [100, 0], []],
    ["counts UNREACHABLE", (h) => [alert(90, h, "UNREACHABLE;HARD")], [90, 10], ["UNREACHABLE_IS_DOWN", "LEFT_DOWN"]],
    ["knows nothing after a stop", () => [stop(10), start(20)], [10, 0], ["MONITOR_STOPPED"]],
    [
      "dates a crash by the last line",
      (h) => [[30, "Auto-save of retention data completed successfully."], start(80), listed(80, h, "DOWN;SOFT")],
      [50, 0],
      ["MONITOR_STOPPED"],
    ],
    ["goes on through a reload", () => [[10, "Caught SIGHUP, restarting..."], start(12)], [100, 0], []],
    ["ends a host that a listing leaves out", (h) => [listed(40, `${h}other`)], [40, 0], []],
    ["notes downtime", (h) => [[5, `HOST DOWNTIME ALERT: ${h};STARTED; planned`]], [100, 0], ["DOWNTIME_COUNTED"]],
    ["notes disabled checks", (h) => [[5, `EXTERNAL COMMAND: DISABLE_HOST_CHECK;${h}`]], [100, 0], ["CHECKS_DISABLED"]],
    [
      "skips notifications",
      (h) => [[5, `HOST NOTIFICATION: me;${h};DOWN;mail;HOST ALERT: ${h};DOWN;HARD`]],
      [100, 0],
      [],
    ],
  ])("%s", async (_, lines, seconds, notes) => {
    const host = newKey();
    const receipt = await send("nagios", log(listed(0, host), ...lines(host)));
    expect([await upAndDown(host, 100), codes(receipt)]).toEqual([seconds, notes]);
  });

  it("reads services on request, and names them when there is nothing else", async () => {
    const host = newKey();
    const states = ["OK", "WARNING", "UNKNOWN", "CRITICAL"];
    const body = log(...states.map((state, i) => [10 * i, `SERVICE ALERT: ${host};HTTP;${state};HARD;1;x`]));
    expect(await refused("nagios", body)).toMatch(/no state of a host\. .*choose from "HTTP".*service=\*/);
    expect(await refused("nagios?service=SSH", body)).toMatch(/no state of the service "SSH"/);
    expect(codes(await send("nagios?service=*", body))).toContain("WARNING_IS_UP");
    expect(await upAndDown(`${host}/HTTP`, 100)).toEqual([20, 70]);
  });

  it("names one host by the portion option, and never merges two", async () => {
    const key = newKey();
    const two = log(listed(0, "a"), listed(0, "b"));
    expect(await refused(`nagios?portion=${key}&partial=true`, two)).toMatch(/Row 2: .*"a", "b".* merged/);
    expect(await upAndDown(key)).toBeNull();
    await send(`nagios?portion=${key}&hold=60`, log(listed(0, "a")));
    expect(await upAndDown(key)).toEqual([60, 0]);
  });

  it("minds another encoding only in a name", async () => {
    const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
    const body = log([0, "HOST ALERT: K\xc3\xb6ln;UP;HARD;1;\xcf\xf0\xe8\xe2\xe5\xf2"]);
    expect((await send("nagios", bytes(body))).createdPortions).toEqual(["Köln"]);
    expect(await refused("nagios", bytes(body + log(listed(0, "Z\xfcrich"))))).toMatch(/Row 2: .*encoding=/);
  });

  it.each([
    ["Mar  3 00:00:09 mon nagios: HOST ALERT: a;DOWN;HARD;1;x", /Row 2: time: .*seconds since 1970/],
    [`[${S0}] HOST ALERT: a;DO`, /Row 2: state: "DO" is not one of UP, DOWN, UNREACHABLE/],
    [`[${S0}] HOST ALERT: a;DOWN;HA`, /Row 2: state: "HA" is not HARD or SOFT/],
    [`[${T0}] HOST ALERT: a;DOWN;HARD;1;x`, /Row 2: time: /],
  ])("refuses all of a log with %s", async (line, message) => {
    const host = newKey();
    expect(await refused("nagios", log(listed(0, host)) + line)).toMatch(message);
    expect(await upAndDown(host)).toBeNull();
  });

  it("gives back any history, from rotated files in any order, joined or one by one", async () => {
    const minute = fc.record({ state: fc.constantFrom("UP", "DOWN", "stopped"), blip: fc.boolean() });
    const files = fc.array(fc.record({ minutes: fc.array(minute, { minLength: 1 }), rank: fc.nat() }), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(files, fc.boolean(), async (truth, joined) => {
      const host = newKey();
      let [time, before] = [0, "UP"];
      const written = truth.map(({ minutes, rank }) => {
        const lines = [];
        // A rotation happens only while the monitor runs.
        for (const [i, { state, blip }] of [{ state: "UP" }, ...minutes].entries()) {
          if (state === "stopped") lines.push(stop(time));
          else if (before === "stopped") lines.push(start(time), listed(time, host, `${state};HARD`));
          else if (i === 0) lines.push(listed(time, host, `${before};HARD`), alert(time, host, "UP;HARD"));
          else if (state !== before) lines.push(alert(time, host, `${state};HARD`));
          if (blip && state === "UP") lines.push(alert(time + 9, host, "DOWN;SOFT"), alert(time + 20, host, "UP;SOFT"));
          [time, before] = [time + 60, state];
        }
        return { rank, text: log(...lines) };
      });
      const texts = written.sort((a, b) => a.rank - b.rank).map(({ text }) => text);
      for (const body of joined ? [texts.join("")] : texts) await send("nagios", body);
      const seconds = (state) => 60 * truth.flatMap((file) => file.minutes).filter((m) => m.state === state).length;
      expect(await upAndDown(host, time)).toEqual([seconds("UP") + 60 * truth.length, seconds("DOWN")]);
    });
    await fc.assert(property, { numRuns: 60 });
  });
});

describe("ping", () => {
  const HEADER = "PING gw (192.0.2.1) 56(84) bytes of data.";
  const stamp = (seconds) => `[${(S0 + seconds).toFixed(6)}]`;
  const reply = (sent, seq, ms = 9, more = "") =>
    `${stamp(sent + ms / 1000)} 64 bytes from gw (192.0.2.1): icmp_seq=${seq} ttl=57 time=${ms} ms${more}`;
  const waiting = (printed, seq) => `${stamp(printed)} no answer yet for icmp_seq=${seq}`;
  const error = (printed, seq) => `${stamp(printed)} From 192.0.2.9 icmp_seq=${seq} Destination Host Unreachable`;
  const summary = (sent) => `${sent} packets transmitted, 1 received, 50% packet loss, time ${(sent - 1) * 1000}ms`;
  const log = (lines) => `${lines.join("\n")}\n`;
  const about = (...seconds) => seconds.map((each) => expect.closeTo(each, 0));

  // In each capture, of iputils 20221126 and fping 5.1, the fourth to sixth of nine pings were dropped.
  it.each([
    ["ping -D -O", ping4, "127.0.0.1", []],
    ["ping -6 -D -O", ping6, "::1", []],
    ["ping -D", pingWithoutO, "127.0.0.1", ["LOSSES_INFERRED"]],
  ])("reads what %s printed", async (_, capture, target, notes) => {
    const key = newKey();
    const receipt = await send(`ping?portion=${key}`, moved(capture));
    expect([receipt.accepted, codes(receipt), await upAndDown(key)]).toEqual([9, notes, about(6, 3)]);
    expect(await report(key, T0 + SECOND, T0 + 9 * SECOND, "unknownSeconds")).toEqual({ unknownSeconds: 0 });
    expect((await send("ping?dryRun=true", moved(capture))).preview[0].portion).toBe(target);
  });

  it.each([
    ["-c", fpingCount, ["127.0.0.1", "192.0.2.1", "::1"]],
    ["-l", fpingLoop, ["127.0.0.1", "192.0.2.1"]],
  ])("reads what fping %s printed, where one target had no route and no lines", async (_, capture, targets) => {
    const key = newKey();
    const body = moved(capture).replace(/\S+ +: /g, (name) => key + name);
    expect(await refused("ping?portion=one", body)).toMatch(/would be merged into "one"/);
    await send("ping", body);
    for (const target of targets) expect(await upAndDown(key + target)).toEqual(about(6, 3));
  });

  const errors = [error(4.05, 2), error(4.05, 3), error(4.05, 4)];
  it.each([
    ["a late reply", [HEADER, reply(0, 1), waiting(2, 2), reply(2, 3), reply(1, 2, 1500)], [3, 0], []],
    ["a duplicate", [HEADER, reply(0, 1), reply(1, 2), reply(0, 1, 1700, " (DUP!)")], [2, 0], []],
    ["late errors", [HEADER, reply(0, 1), ...errors, reply(4, 5, 90), reply(5, 6)], [3, 3], []],
    ["errors at the end", [HEADER, reply(-1, 0), reply(0, 1), ...errors], [1, 3], []],
    ["errors after -O", [HEADER, reply(0, 1), waiting(2, 2), waiting(3, 3), waiting(4, 4), ...errors], [1, 3], []],
    [
      "no route",
      [HEADER, reply(0, 1), "ping: sendmsg: Network is unreachable", reply(2, 3)],
      [2, 1],
      ["LOSSES_INFERRED"],
    ],
    ["losses at both ends", [HEADER, reply(2, 3), reply(3, 4), summary(8)], [2, 6], ["LOSSES_INFERRED"]],
    ["a last ping on its way", [HEADER, reply(0, 1), reply(1, 2), summary(3)], [2, 0], []],
    ["a wrap", [reply(0, 65535), waiting(2, 0), reply(2, 1)], [2, 1], []],
    ["the end of a run that wrapped", [reply(0, 5), reply(1, 6), summary(65542)], [2, 0], []],
    [
      "a silence of a whole round",
      [HEADER, reply(0, 1), reply(1, 2), reply(65545, 10)],
      [3, 65543],
      ["LOSSES_INFERRED"],
    ],
    ["a machine that slept", [HEADER, reply(0, 1), reply(1, 2), reply(65538, 3), reply(65539, 4)], [4, 0], []],
    ["a count that misfits the time", [HEADER, reply(0, 1), reply(1, 2), reply(500, 9)], [3, 0], ["PINGS_MISSING"]],
    ["lines cut from -O", [HEADER, reply(0, 1), waiting(2, 2), reply(8, 9)], [2, 1], ["PINGS_MISSING"]],
    ["two intervals", [HEADER, reply(0, 1), reply(1, 2), HEADER, reply(60, 1), waiting(80, 2)], [12, 10], []],
    [
      "a run without an answer",
      [HEADER, summary(5), HEADER, reply(9, 1)],
      [1, 0],
      ["RUNS_UNDATED", "INTERVAL_ASSUMED"],
    ],
    ["a power cut", [HEADER, reply(0, 1), reply(1, 2), `\0\0\0${HEADER}`, reply(9, 1), reply(10, 2)], [4, 0], []],
  ])("reads %s", async (_, lines, seconds, notes) => {
    const key = newKey();
    const receipt = await send(`ping?portion=${key}`, log(lines));
    expect([await upAndDown(key), codes(receipt).filter((code) => code !== "SAMPLES_SPARSE")]).toEqual([
      seconds,
      notes,
    ]);
  });

  it("holds runs of one ping for the hold option, and skips a last line that is half written", async () => {
    const key = newKey();
    const lines = [`${stamp(0.002)} ${key} : [0], 64 bytes, 2.00 ms`, `${stamp(61)} ${key} : [0], timed out`];
    await send("ping?hold=60", `${log(lines)}${stamp(120)} ${key} : [`);
    expect(await upAndDown(key)).toEqual([60, 60]);
  });

  it("never takes a line that it left out for a loss", async () => {
    const key = newKey();
    await send(`ping?portion=${key}&partial=true`, log([HEADER, reply(0, 1), `${stamp(1)} 64 by`, reply(2, 3)]));
    expect(await upAndDown(key)).toEqual([2, 0]);
  });

  it.each([
    ["without -D", [HEADER, "64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=9 ms"], /Row 2: .* -D adds/],
    ["of fping without -D", ["gw : [0], timed out (NaN avg, 100% loss)"], /Row 1: .* -D adds/],
    ["with no time", [HEADER, summary(3)], /no ping with a time\. Run ping -D -O/],
    ["in German", [HEADER, `${stamp(0)} 64 Bytes von 192.0.2.1: icmp_seq=1 ttl=57 Zeit=9 ms`], /LC_ALL=C/],
    ["of two targets at once", [HEADER, "PING b (192.0.2.2) 56 data bytes", reply(0, 1)], /Row 3: .* mixed/],
    ["of two runs at once", [HEADER, reply(0, 1), reply(1, 2), waiting(1.1, 1)], /Row 4: icmp_seq goes back to 1/],
  ])("refuses a log %s", async (_, lines, message) => {
    const key = newKey();
    expect(await refused(`ping?portion=${key}`, log(lines))).toMatch(message);
    expect(await upAndDown(key)).toBeNull();
  });

  it("gives back any series of pings, through jitter, late replies, wraps and several runs", async () => {
    const ping = fc.record({ fate: fc.constantFrom("prompt", "late", "lost"), jitterMs: fc.nat(20) });
    const runs = fc.array(fc.array(ping, { maxLength: 30, size: "max" }), { minLength: 1, maxLength: 3 });
    const styles = fc.constantFrom("ping -O", "ping", "fping");
    const intervals = fc.constantFrom(500, 1000, 10_000);
    const property = fc.asyncProperty(
      runs,
      styles,
      intervals,
      fc.boolean(),
      async (truth, style, intervalMs, wraps) => {
        const key = newKey();
        const [lines, expected] = [[], []];
        for (const [r, middle] of truth.entries()) {
          const prompt = { fate: "prompt", jitterMs: 0 };
          const pings = [prompt, prompt, ...middle, prompt];
          const sentAt = (i) => r * 1000 + (i * intervalMs + pings[i].jitterMs) / 1000;
          const unheaded = wraps && r === 0;
          const printed = pings.flatMap(({ fate }, i) => {
            const [sent, seq] = [sentAt(i), (i + (unheaded ? 65530 : 1)) % 65536];
            const ms = fate === "late" && style !== "fping" ? 2.5 * intervalMs : 7;
            expected.push([sent, fate !== "lost"]);
            if (style === "fping" && fate === "lost") return [`${stamp(sent + 0.4)} gw : [${i}], timed out`];
            if (style === "fping") return [`${stamp(sent + ms / 1000)} gw : [${i}], 64 bytes, ${ms} ms`];
            return [
              ...(fate !== "prompt" && style === "ping -O" ? [waiting(sentAt(i + 1), seq)] : []),
              ...(fate === "lost" ? [] : [reply(sent, seq, ms)]),
            ];
          });
          lines.push(...(style === "fping" || unheaded ? [] : [HEADER]), ...printed.sort());
        }
        const { accepted } = await send(`ping?portion=${key}`, log(lines));
        const fields = "availableSeconds unavailableSeconds outageCount";
        const { availableSeconds, unavailableSeconds, outageCount } = await report(key, T0, T0 + DAY, fields);
        const outages = expected.filter(([, up], i) => !up && expected[i - 1][1]).length;
        expect([accepted, outageCount]).toEqual([expected.length, outages]);
        // An outage's edges, and a run's end, may each be off by the jitter.
        const lostSeconds = (expected.filter(([, up]) => !up).length * intervalMs) / 1000;
        expect(Math.abs(unavailableSeconds - lostSeconds)).toBeLessThanOrEqual(0.061 * outages);
        const knownSeconds = availableSeconds + unavailableSeconds;
        expect(Math.abs(knownSeconds - (expected.length * intervalMs) / 1000)).toBeLessThan(0.021 * truth.length);
      },
    );
    await fc.assert(property, { numRuns: 100 });
  });
});
