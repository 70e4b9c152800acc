import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import manual from "../../docs/senders.md?raw";
import {
  at,
  codes,
  DAY,
  gql,
  HOUR,
  MINUTE,
  mutation,
  newKey,
  portion,
  refusal,
  report,
  request,
  send,
  T0,
} from "../support/client.ts";
import { range } from "../support/model.ts";

const downSeconds = async (key) => (await report(key, T0, T0 + HOUR))?.unavailableSeconds;
const stored = async (key) =>
  (await portion(key, "samples { nodes { time state holdSeconds } }")).samples.nodes.map(Object.values);

describe.each(["alertmanager", "grafana"])("%s", (webhook) => {
  const alert = (labels, from, to, more) => ({
    status: to === undefined ? "firing" : "resolved",
    labels: { alertname: "LinkDown", ...labels },
    startsAt: at(from).replace("Z", "999999Z"),
    endsAt: to === undefined ? "0001-01-01T00:00:00Z" : at(to),
    fingerprint: "00ff",
    ...more,
  });

  it("tells two outages of one alert apart, and never takes a firing alert's expiry for an end", async () => {
    const key = newKey();
    await send(webhook, {
      alerts: [alert({ instance: key }, 0, 5), alert({ instance: key }, 50, undefined, { endsAt: at(54) })],
    });
    await send(webhook, { alerts: [alert({ instance: key }, 0)] });
    expect(await downSeconds(key)).toBe(15 * 60);
  });

  const orders = (list) =>
    list.length < 2 ? [list] : list.flatMap((each, i) => orders(list.toSpliced(i, 1)).map((rest) => [each, ...rest]));

  it.each([
    ["whose first end was dropped", [[0], [3, 5]], 5, true],
    ["that flaps twice", [[0], [2], [6, 7]], 7, true],
    ["that is resolved with its end as its start", [[0], [5, 5]], 5, true],
    ["whose first end comes after all", [[0], [0, 2], [10, 11]], 3, false],
  ])("ends an alert %s, in any order", async (_, messages, minutes, inferred) => {
    for (const order of orders(messages)) {
      const key = newKey();
      for (const times of [...order, order[0]]) await send(webhook, { alerts: [alert({ instance: key }, ...times)] });
      const found = await report(key, T0, T0 + HOUR, "unavailableSeconds notes { code }");
      expect([found.unavailableSeconds, codes(found).filter((code) => code.startsWith("OUTAGE_"))[0]]).toEqual([
        60 * minutes,
        inferred ? "OUTAGE_END_INFERRED" : undefined,
      ]);
      expect((await report(key, T0 + 3 * DAY, T0 + 4 * DAY)).availabilityPercent).toBe(100);
      expect((await gql(`{ openOutageReports(keyPrefix: "${key}") { nodes { id } } }`)).nodes).toEqual([]);
    }
  });

  it("ends no alert by another fingerprint or portion, and lets an operator set an inferred end", async () => {
    const [key, other] = [newKey(), newKey()];
    const others = ["00f", "00ff0", "00ff@1"].map((fingerprint) => alert({ instance: key }, 5, 6, { fingerprint }));
    await send(webhook, { alerts: [alert({ instance: key }, 0), alert({ instance: other }, 5, 6), ...others] });
    const first = async () =>
      (await portion(key, "outageReports { nodes { id end endInferred } }")).outageReports.nodes[0];
    expect(await first()).toMatchObject({ end: null, endInferred: false });
    await send(webhook, { alerts: [alert({ instance: key }, 20, 21)] });
    expect(await first()).toMatchObject({ end: at(20), endInferred: true });
    await gql(mutation(`outageReportClose(id: "${(await first()).id}", end: "${at(8)}")`));
    expect([await first(), await downSeconds(key)]).toMatchObject([{ end: at(8), endInferred: false }, 9 * 60]);
  });

  it("names the portion by the label portion, else instance, or by the one chosen", async () => {
    const [a, b, c] = [newKey(), newKey(), newKey()];
    const body = { alerts: [alert({ portion: a, instance: b, circuit: c }, 0, 1)] };
    expect((await send(webhook, body)).createdPortions).toEqual([a]);
    expect((await send(`${webhook}?label=circuit`, body)).createdPortions).toEqual([c]);
    expect((await send(`${webhook}?label=constructor`, body)).rejected[0].message).toMatch(/no label constructor/);
  });

  it("keeps the alerts that it can read, and says what was dropped", async () => {
    const key = newKey();
    const receipt = await send(webhook, {
      truncatedAlerts: 3,
      alerts: [alert({}, 0, 1), alert({ instance: key }, 0, 1), 7],
    });
    expect([receipt.accepted, receipt.rejected.map((each) => each.row), codes(receipt)]).toEqual([
      1,
      [1, 3],
      ["ALERTS_TRUNCATED"],
    ]);
  });

  it.each(["TestAlert", "Watchdog", "DatasourceError"])("stores nothing for %s", async (alertname) => {
    const receipt = await send(webhook, { alerts: [alert({ alertname, instance: newKey() }, 0)] });
    expect([receipt.accepted, receipt.createdPortions, codes(receipt)]).toEqual([0, [], ["NOT_EVIDENCE"]]);
  });

  it("refuses another sender's message", async () => {
    const { status, json } = await request(`/webhooks/${webhook}`, { body: { heartbeat: null } });
    expect([status, json.detail]).toEqual([
      422,
      expect.stringMatching(/not a message from Alertmanager or Grafana. alerts: this is missing/),
    ]);
  });
});

describe("Uptime Kuma", () => {
  const plain = (minutes) => at(minutes).replace("T", " ").replace("Z", "");
  const beat = (name, status, minutes, more) =>
    send("uptime-kuma", {
      heartbeat: { status, time: plain(minutes), timezoneOffset: "+09:00", ...more },
      monitor: { id: 1, name },
    });

  it("rebuilds a lost down from the up that follows", async () => {
    const key = `東京 ${newKey()}`;
    await beat(key, 1, 20, { lastDownTime: plain(12) });
    expect(await report(key, T0, T0 + HOUR)).toMatchObject({ unavailableSeconds: 480, availableSeconds: 2400 });
  });

  it("takes maintenance as unknown, and a test as nothing", async () => {
    const key = newKey();
    await beat(key, 0, 0);
    await beat(key, 3, 10);
    expect(await report(key, T0, T0 + HOUR)).toMatchObject({ unavailableSeconds: 600, unknownSeconds: 3000 });
    expect((await send("uptime-kuma", { heartbeat: null, monitor: null, msg: "Testing" })).accepted).toBe(0);
  });
});

it("keeps two Gatus endpoints of one name apart, and lets a down run out, with the manual's recipe", async () => {
  const setting = (name) => new RegExp(` ${name}: '(.*)'`).exec(manual)[1];
  const name = newKey();
  const post = (group, event) =>
    send(
      "samples",
      setting("body")
        .replace("[ENDPOINT_GROUP]", group)
        .replace("[ENDPOINT_NAME]", name)
        .replace("[ALERT_TRIGGERED_OR_RESOLVED]", setting(event)),
    );
  await post("a", "TRIGGERED");
  await post("b", "RESOLVED");
  const sampleOf = async (key) =>
    (await portion(key, "samples { nodes { state holdSeconds untilNext } }")).samples.nodes;
  expect([await sampleOf(`a/${name}`), await sampleOf(`b/${name}`)]).toEqual([
    [{ state: "UNAVAILABLE", holdSeconds: 900, untilNext: false }],
    [{ state: "AVAILABLE", holdSeconds: null, untilNext: true }],
  ]);
});

describe("a Prometheus range answer", () => {
  const series = (instance, points) => ({
    metric: { instance },
    values: points.map(([minutes, value]) => [(T0 + minutes * MINUTE) / 1000, value]),
  });
  const answer = (...result) => ({
    status: "success",
    warnings: ["x"],
    data: { resultType: "matrix", result, stats: { a: [1] } },
  });

  it.each([true, false])("says whether it was partial: %s", async (isPartial) => {
    const receipt = await send("prometheus?hold=60", { ...answer(series(newKey(), [[0, "1"]])), isPartial });
    expect([receipt.accepted, codes(receipt).includes("ANSWER_PARTIAL")]).toEqual([1, isPartial]);
  });

  it("holds each point for the step that all the series show, and keeps the points that it can read", async () => {
    const [a, b] = [newKey(), newKey()];
    const receipt = await send(
      "prometheus",
      answer(
        series(a, [
          [0, "1"],
          [2, "NaN"],
          [4, "0.5"],
        ]),
        series(b, [[1, "0"]]),
      ),
    );
    expect([await stored(a), await stored(b)]).toEqual([
      [
        [at(0), "AVAILABLE", 60],
        [at(2), "UNKNOWN", 60],
      ],
      [[at(1), "UNAVAILABLE", 60]],
    ]);
    expect(receipt.rejected).toMatchObject([{ row: 1, message: expect.stringContaining('"0.5"') }]);
  });

  it.each([
    [[[0, "1"]]],
    [
      [
        [0, "0"],
        [1440, "0"],
      ],
    ],
    [
      [
        [0, "1"],
        [1.0001, "1"],
        [2, "1"],
      ],
    ],
  ])("asks for a hold where %j shows no step", async (points) => {
    const body = answer(series(newKey(), points));
    expect((await send("prometheus", body)).rejected[0].message).toMatch(/hold=SECONDS/);
    expect((await send("prometheus?hold=60", body)).accepted).toBe(points.length);
  });

  it("takes more points than one JSON record may hold", async () => {
    const points = range(0, 11_000).map((i) => [i, "1"]);
    expect((await send("prometheus", answer(...range(0, 20).map(() => series(newKey(), points))))).accepted).toBe(
      220_000,
    );
  });

  it.each([
    [{ status: "error", error: "bad query" }, /query failed: "bad query"/],
    [
      { status: "success", data: { resultType: "vector", result: [{ metric: {}, value: [1, "1"] }] } },
      /resultType: "vector"/,
    ],
    ['{"status":"success","data":{"resultType":"matrix","result":[', /not valid JSON/],
  ])("refuses %j", async (body, message) => {
    const { status, json } = await request("/webhooks/prometheus", { body });
    expect([status, json.rejected.at(-1).message]).toEqual([422, expect.stringMatching(message)]);
  });
});

it("counts RIPE Atlas pings by sent and rcvd, also from old firmware", async () => {
  const result = (minutes, more) => ({
    type: "ping",
    msm_id: 1,
    prb_id: 2,
    timestamp: T0 / 1000 + 60 * minutes,
    step: 240,
    sent: 3,
    rcvd: 1,
    ...more,
  });
  const results = [
    result(0),
    result(4, { rcvd: 0, dup: 1 }),
    result(8, { sent: 0, rcvd: 0 }),
    result(12, { step: undefined, rcvd: "3" }),
    result(16, { type: "dns" }),
  ];
  expect((await send("ripe-atlas", results)).rejected).toMatchObject([{ row: 5 }]);
  expect(await stored("ripe-atlas/1/2")).toEqual([
    [at(0), "AVAILABLE", 480],
    [at(4), "UNAVAILABLE", 480],
    [at(8), "UNKNOWN", 480],
    [at(12), "AVAILABLE", null],
  ]);
});

describe("a key that requires signatures", () => {
  const create = (input) => mutation(`apiKeyCreate(input: { name: "probe", ${input} })`, "token signingSecret");
  function signed(secret, body, ageSeconds = 0) {
    const time = new Date(Date.now() - 1000 * ageSeconds);
    const signature = new Webhook(secret).sign("msg_1", time, body);
    return {
      "webhook-id": "msg_1",
      "webhook-timestamp": String(Math.floor(time / 1000)),
      "webhook-signature": `v1,b2xk ${signature}`,
    };
  }

  it("takes what the standardwebhooks package signs, and a replay adds nothing", async () => {
    const { token, signingSecret } = await gql(create("role: INGEST, requireSignature: true"));
    const key = `é${newKey()}`;
    const body = JSON.stringify({ portion: key, state: "up" });
    const headers = signed(signingSecret, body, 200);
    for (const _ of range(0, 2)) await send("samples", body, { token, headers });
    expect(await stored(key)).toHaveLength(1);
  });

  it("refuses all else", async () => {
    const secret = `whsec_${"k".repeat(32)}`;
    const { token } = await gql(create(`role: INGEST, signingSecret: "${secret}"`));
    const body = JSON.stringify({ portion: newKey(), state: "up" });
    const attempts = [
      {},
      signed(secret, `${body} `),
      signed(`whsec_${"j".repeat(32)}`, body),
      signed(secret, body, 400),
      signed(secret, body, -400),
      signed(secret, body),
    ];
    const statuses = [];
    for (const headers of attempts)
      statuses.push((await request("/webhooks/samples", { body, token, headers })).status);
    expect(statuses).toEqual([401, 401, 401, 401, 401, 200]);
    expect(await refusal(mutation("samplesIngest(samples: [])"), {}, { token })).toMatch(/only send signed webhooks/);
    expect(await refusal(create("role: ADMIN, requireSignature: true"))).toMatch(/only an INGEST key/);
    expect(await refusal(create('role: INGEST, signingSecret: "short"'))).toMatch(/must be whsec_/);
  });
});

it("serves an OpenAPI description with each webhook, its options and its rows", async () => {
  const { json } = await request("/openapi.json", { token: null });
  const names = Object.keys(json.paths).map((path) => path.replace("/webhooks/", ""));
  expect(names).toEqual([
    "samples",
    "outages",
    "seconds",
    "alertmanager",
    "grafana",
    "uptime-kuma",
    "prometheus",
    "remote-write",
    "ripe-atlas",
    "nagios",
    "ping",
    "portions",
    "exclusions",
  ]);
  expect(json.paths["/webhooks/samples"].post.parameters.map((each) => each.name)).toContain("timeZone");
  expect(json.components.schemas.outages.required).toEqual(["start"]);
});
