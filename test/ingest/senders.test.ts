import { Webhook } from "standardwebhooks";
import { describe, expect, it } from "vitest";
import {
  at,
  codes,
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
    expect(receipt.rejected).toEqual([{ row: 1, message: expect.stringContaining('"0.5"') }]);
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
    "ripe-atlas",
  ]);
  expect(json.paths["/webhooks/samples"].post.parameters.map((each) => each.name)).toContain("timeZone");
  expect(json.components.schemas.outages.required).toEqual(["start"]);
});
