import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { issueTicket } from "../../src/http/access/session.ts";
import { decimalsFor, objectivePercent, percent, span } from "../../src/pages/format.ts";
import {
  ADMIN,
  ask,
  at,
  between,
  createKey,
  DAY,
  exclude,
  gql,
  mutation,
  newKey,
  request,
  send,
  setService,
  T0,
  withOutages,
} from "../support/client.ts";
import { range } from "../support/model.ts";
import { OWN_SITE, open } from "../support/pages.ts";

describe("figures", () => {
  it.each([
    [99.99923, undefined, "99.999%"],
    [99.9999999, undefined, "99.999%"],
    [99.8999999, 99.9, "99.899%"],
    [99.9, 99.9, "99.900%"],
    [99.99951, 99.9995, "99.9995%"],
    [100, 99.9, "100%"],
    [1e-9, undefined, "0.000%"],
  ])("show %d against %s as %s", (value, objective, shown) => {
    expect(percent(value, decimalsFor(objective))).toBe(shown);
  });

  it("never show a miss as reaching its objective, nor an objective as 100", () => {
    const nines = fc.double({ min: 0.1, max: 10, noNaN: true }).map((count) => 100 - 100 / 10 ** count);
    fc.assert(
      fc.property(nines, fc.double({ min: 1e-12, max: 1e-3, noNaN: true }), (objective, shortfall) => {
        const shown = Number.parseFloat(objectivePercent(objective));
        expect(Number.parseFloat(percent(objective - shortfall, decimalsFor(objective)))).toBeLessThan(shown);
        expect(shown).toBeLessThan(100);
      }),
      { numRuns: 2000 },
    );
  });

  it("show durations to the second", () => {
    expect([0, 0.25, 59.9, 90_061].map((seconds) => span(seconds).replaceAll("\u00a0", " "))).toEqual([
      "0 s",
      "0.25 s",
      "59 s",
      "1 d 1 h 1 min 1 s",
    ]);
  });
});

it("ranks the fleet worst first, in pages", async () => {
  const prefix = newKey();
  const objective = { availabilityPercent: 99.9 };
  await send(
    "outages",
    range(0, 50).map((i) => ({ portion: `${prefix}a${i}`, start: at(0), end: at(1) })),
  );
  for (const [name, minutes] of [
    ["x", 1],
    ["y", 100],
    ["z", 900],
  ])
    await withOutages([[0, minutes]], { objective, monitoredFrom: at(-9999) }, prefix + name);
  const keysOn = async (page) =>
    [
      ...(await open(`/fleet?month=2025-03&keyPrefix=${prefix}&page=${page}`)).text.matchAll(
        /href="\/portion\?key=([^&]+)/g,
      ),
    ].map((m) => m[1]);
  const [first, second] = [await keysOn(1), await keysOn(2)];
  expect(first.slice(0, 3)).toEqual(["z", "y", "x"].map((name) => prefix + name));
  expect([first.length, new Set([...first, ...second]).size]).toEqual([50, 53]);
  expect((await open(`/fleet?keyPrefix=${prefix}none`)).text).toContain("Nothing matches");
});

it("keeps user text as text on every page, under a policy that allows no script", async () => {
  const nasty = '"><script>alert(1)</script>';
  const key = await withOutages([[0, 5]], { name: nasty }, newKey() + nasty);
  await setService(key, { name: nasty, structure: { portion: key } });
  await exclude({ portions: [key], services: [key], from: at(9), comment: nasty, reason: "PROBE_FAULT" });
  const issuing = mutation(
    `reportIssue(input: { service: ${JSON.stringify(key)}, comment: ${JSON.stringify(nasty)}, ${between(T0, T0 + 400 * DAY)} })`,
    "issuedReport { pagePath }",
  );
  const query = `key=${encodeURIComponent(key)}&month=2025-03`;
  const echoed = encodeURIComponent(nasty);
  const paths = [
    `/portion?${query}`,
    `/service?${query}`,
    `/fleet?keyPrefix=${encodeURIComponent(key)}`,
    ...["/terms", "/terms/structure", "/settings", "/exclude", "/changes", "/issue"].map(
      (path) => `${path}?service=${encodeURIComponent(key)}&month=2025-03`,
    ),
    "/setup",
    (await gql(issuing)).issuedReport.pagePath,
  ];
  for (const path of [
    ...paths,
    `/sprt?z=${echoed}`,
    `/design?portions.0.name=${echoed}&structure=${echoed}`,
    `/fleet?month=${echoed}`,
    `/sign-in?next=/${echoed}`,
  ]) {
    const { text, headers } = await open(path);
    expect(text, path).toContain("&lt;script&gt;");
    expect(text, path).not.toContain("<script");
    expect(headers.get("Content-Security-Policy")).toMatch(/^default-src 'none'; style-src 'self';/);
  }
});

it("prints X.137's L and U on the test sheet, and says what is wrong with a z", async () => {
  const { text } = await open("/sprt?z=0.5&error=0.1", { token: null });
  // ln 9 / ln 5 and ln 9 / ln 1.8, rounded up.
  expect([...text.matchAll(/<strong>(\d+)<\/strong>/g)].map((match) => match[1])).toEqual(["2", "4"]);
  expect(await open("/sprt?z=0.95", { token: null })).toMatchObject({
    status: 400,
    text: expect.stringContaining("z: 0.95 is out of range"),
  });
});

describe("signing in", () => {
  const signIn = (key, headers = OWN_SITE, next = "/fleet") =>
    open("/sign-in", { token: null, headers, body: String(new URLSearchParams({ key, next })) });
  const cookieOf = (response) => response.headers.get("Set-Cookie")?.split(";")[0];
  const withCookie = (Cookie, headers) => ({ token: null, headers: { Cookie, ...headers } });

  it("is asked for by stored data, and no page holds the token", async () => {
    for (const path of ["/", "/sprt", "/fleet", "/portion?key=a", "/issued/1", "/sign-in"]) {
      const { status, text, headers } = await open(path, { token: null });
      expect([status, text.includes(ADMIN), headers.get("Set-Cookie")]).toEqual([
        ["/", "/sprt"].includes(path) ? 200 : 401,
        false,
        null,
      ]);
    }
  });

  it("gives a cookie without the key in it, which has the key's reach and ends with it", async () => {
    const [own, other] = [await withOutages([]), await withOutages([])];
    const { token, apiKey } = await createKey("READ", own);
    const response = await signIn(token);
    expect(response.headers.get("Set-Cookie")).toMatch(/HttpOnly; SameSite=Lax/);
    expect(cookieOf(response)).not.toContain(token.slice(-20));
    const statusOf = async (key) => (await open(`/portion?key=${key}`, withCookie(cookieOf(response)))).status;
    expect([await statusOf(own), await statusOf(other)]).toEqual([200, 403]);
    await gql(mutation(`apiKeyRevoke(id: "${apiKey.id}")`));
    expect(await statusOf(own)).toBe(401);
  });

  it("opens GraphQL to our own pages only, and never the webhooks", async () => {
    const cookie = cookieOf(await signIn(ADMIN));
    const codeFrom = async (headers) =>
      (await ask("{ portions(first: 0) { nodes { id } } }", {}, withCookie(cookie, headers))).json.errors?.[0]
        .extensions.code;
    expect([await codeFrom(OWN_SITE), await codeFrom({ "Sec-Fetch-Site": "same-site" }), await codeFrom({})]).toEqual([
      undefined,
      "UNAUTHENTICATED",
      "UNAUTHENTICATED",
    ]);
    expect((await request("/webhooks/samples", { ...withCookie(cookie, OWN_SITE), body: [] })).status).toBe(401);
  });

  it("takes a link's ticket only if it is ours and has not expired", async () => {
    const tickets = [
      issueTicket(null, ADMIN, Date.now()),
      issueTicket(null, "other", Date.now()),
      issueTicket(null, ADMIN, Date.now() - 8 * DAY),
    ];
    const responses = await Promise.all(tickets.map((ticket) => open(`/sign-in?ticket=${ticket}`, { token: null })));
    expect(responses.map((response) => response.status)).toEqual([303, 401, 401]);
  });

  it("refuses a wrong key, an INGEST key and another site's form, and never redirects away", async () => {
    const responses = [
      await signIn("wrong"),
      await signIn((await createKey("INGEST")).token),
      await signIn(ADMIN, { "Sec-Fetch-Site": "cross-site" }),
    ];
    expect(responses.map((response) => [response.status, cookieOf(response)])).toEqual([
      [401, undefined],
      [401, undefined],
      [403, undefined],
    ]);
    for (const next of ["//example.com", "/\\example.com", "https://example.com", "/\t/example.com"]) {
      expect((await signIn(ADMIN, OWN_SITE, next)).headers.get("Location")).toBe("/fleet");
    }
  });
});

it("keeps an archived portion on the fleet pages of the months before, and in their CSV", async () => {
  const key = await withOutages([[0, 10]]);
  await gql(mutation(`portionArchive(key: "${key}")`));
  const { text } = await open(`/fleet?month=2025-03&keyPrefix=${key}`);
  expect(text).toContain(`href="/portion?key=${key}`);
  const [csv] = /\/export\/reports\.csv[^"]+/.exec(text);
  expect((await open(csv.replaceAll("&amp;", "&"))).text).toContain(`portion,${key},`);
  expect((await open(`/fleet?month=2999-01&keyPrefix=${key}`)).text).not.toContain(`href="/portion?key=${key}`);
});
