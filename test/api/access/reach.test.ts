// Goes through the whole product with a confined ADMIN key. A new root field, Node type or route fails the first three
// tests until it has a line in the tables here; a new field of any type is asked for by itself.

import { env } from "cloudflare:workers";
import { getNamedType, isLeafType, isNonNullType } from "graphql";
import { beforeAll, expect, it } from "vitest";
import { app } from "../../../src/app.ts";
import { decodeId } from "../../../src/core/public-ids.ts";
import { schema } from "../../../src/graphql/schema.ts";
import { FORMATS } from "../../../src/ingest/formats.ts";
import {
  ask,
  at,
  between,
  createKey,
  DAY,
  exclude,
  gql,
  KEY_CREATE,
  mutation,
  portion,
  request,
  samples,
  send,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { filledIn, open, post } from "../../support/pages.ts";
import { series, writeRequest } from "../../support/remote-write.ts";
import { tableNames } from "../../support/tables.ts";

/** In every name, key and comment that the confined key must not see. */
const SECRET = "zebra";
const [OWN, FOREIGN, MIXED] = ["ours/link", `${SECRET}/link`, `ours/${SECRET}-mixed`];
const WINDOW = between(T0, T0 + DAY);
const RANGE = `from=${at(0)}&to=${at(1440)}`;
const ids = {};
const confined = { d1: { maxQueries: 1000 } };

beforeAll(async () => {
  await withOutages([[10, null]], {}, OWN);
  await withOutages([[10, null, { comment: SECRET }]], { name: SECRET }, FOREIGN);
  for (const key of [OWN, FOREIGN]) await send("samples", samples(key, [0, "up"]));
  const structure = { series: [{ portion: OWN }, { portion: FOREIGN }] };
  ids.Service = (await setService(MIXED, { structure })).id;
  await setService("ours/vpn", { structure: { portion: OWN } });
  const foreign = await portion(FOREIGN, "id outageReports { nodes { id } }");
  [ids.Portion, ids.OutageReport] = [foreign.id, foreign.outageReports.nodes[0].id];
  ids.Exclusion = await exclude({ services: [MIXED], from: at(0), to: at(5), comment: SECRET });
  ids.shared = await exclude({ portions: [OWN], services: [MIXED], from: at(0), to: at(5) });
  await exclude({ portions: [FOREIGN], from: at(0), to: at(5), reason: "PROBE_FAULT", comment: SECRET });
  const issue = async (subject) =>
    (await gql(mutation(`reportIssue(input: { ${subject}, ${WINDOW} })`, "issuedReport { id pagePath }"))).issuedReport;
  ({ id: ids.IssuedReport, pagePath: ids.issuedPage } = await issue(`service: "${MIXED}"`));
  // It was within reach when it was issued, and its service no longer is.
  await setService("ours/grown", { structure: { portion: OWN } });
  ids.grownPage = (await issue('service: "ours/grown"')).pagePath;
  await setService("ours/grown", { structure });
  // Only a past period has the foreign portion.
  await setService("ours/once", { structure });
  await setService("ours/once", { structure: { portion: OWN }, effectiveFrom: at(0) });
  await send(
    "samples?import=both",
    [OWN, FOREIGN].flatMap((key) => samples(key, [3000, "up"])),
  );
  ids.Import = (await gql("{ imports { nodes { id } } }")).nodes[0].id;
  const retracting = `evidenceRetract(input: { portion: "${FOREIGN}", ${between(T0 + 2 * DAY, T0 + 3 * DAY)} })`;
  ids.Retraction = (await gql(mutation(retracting, "retraction { id }"))).retraction.id;
  ids.ApiKey = (await gql(KEY_CREATE, { input: { name: SECRET, role: "READ" } })).apiKey.id;
  const notifying = (more) =>
    gql(mutation(`notifierCreate(input: { events: [REPORT_ISSUED], ${more} })`, "notifier { id }"));
  ids.Notifier = (await notifying(`url: "https://${SECRET}.example.com"`)).notifier.id;
  // A wider key made it, so it is told of the mixed service.
  await notifying('url: "https://example.com", keyPrefix: "ours/"');
  await issue(`service: "${MIXED}"`);
  confined.token = (await createKey("ADMIN", "ours/")).token;
});

const NODE_TYPES = [
  "ApiKey",
  "Exclusion",
  "Import",
  "IssuedReport",
  "Notifier",
  "OutageReport",
  "Portion",
  "Retraction",
  "Service",
];
const subjects = [`portion: "${FOREIGN}"`, `service: "${MIXED}"`];
const byKey = (...keys) => ({ refused: keys.map((key) => `key: "${key}"`) });
const byId = (type, more = "") => ({ refused: [`id: "${ids[type]}" ${more}`] });
const listing = { answered: [""], refused: [`keyPrefix: "${SECRET}"`] };

/** For each root field on stored data: arguments that must be refused, and ones whose answer must keep the secret. */
const rootFields = () => ({
  node: { refused: NODE_TYPES.map((type) => `id: "${ids[type]}"`) },
  apiKeys: { answered: [""] },
  notifiers: { answered: [""] },
  portion: { answered: [`key: "${OWN}"`], ...byKey(FOREIGN) },
  service: { answered: ['key: "ours/vpn"'], ...byKey(MIXED, FOREIGN, "ours/once") },
  portions: listing,
  services: { ...listing, answered: ["", `portion: "${OWN}"`, `portion: "${FOREIGN}"`] },
  fleet: { answered: [WINDOW], refused: [`${WINDOW}, keyPrefix: "${SECRET}"`] },
  openOutageReports: listing,
  storage: { refused: [""] },
  imports: { answered: ["", `portion: "${OWN}"`, 'name: "both"'], refused: [subjects[0]] },
  retractions: { answered: [""], refused: [subjects[0]] },
  changes: { answered: ["", `service: "${MIXED}"`, 'service: "ours/once"'], refused: [subjects[0]] },
  exclusions: { answered: ["includeDeleted: true", `portion: "${OWN}"`], refused: subjects },
  issuedReport: byId("IssuedReport"),
  issuedReports: { answered: ["", `service: "${MIXED}"`], refused: [subjects[0]] },

  apiKeyCreate: { refused: ['input: { name: "wider", role: READ, portionPrefix: "our" }'] },
  apiKeyRevoke: byId("ApiKey"),
  notifierCreate: {
    refused: [`input: { url: "https://example.com", events: [REPORT_ISSUED], keyPrefix: "${SECRET}" }`],
  },
  notifierTest: byId("Notifier"),
  notifierDelete: byId("Notifier"),
  portionSet: { refused: [`key: "${FOREIGN}", input: {}`] },
  portionTermsDelete: { refused: [`key: "${FOREIGN}", from: "${at(0)}"`] },
  portionArchive: byKey(FOREIGN),
  portionUnarchive: byKey(FOREIGN),
  portionDelete: { answered: [`key: "${OWN}"`], ...byKey(FOREIGN) },
  serviceSet: {
    refused: [
      `key: "${MIXED}", input: { structure: { portion: "${OWN}" } }`,
      `key: "ours/new", input: { structure: { portion: "${FOREIGN}" } }`,
    ],
  },
  serviceTermsDelete: { refused: [MIXED, "ours/once"].map((key) => `key: "${key}", from: "${at(0)}"`) },
  serviceArchive: byKey(MIXED),
  serviceUnarchive: byKey(MIXED),
  serviceDelete: byKey(MIXED),
  exclusionCreate: {
    refused: [`portions: ["${FOREIGN}"]`, `services: ["${MIXED}"]`].map(
      (target) => `input: { ${target}, from: "${at(0)}", reason: PROBE_FAULT }`,
    ),
  },
  exclusionUpdate: { refused: ["Exclusion", "shared"].flatMap((id) => byId(id, "input: { services: [] }").refused) },
  exclusionDelete: { refused: ["Exclusion", "shared"].flatMap((id) => byId(id).refused) },
  reportIssue: { refused: subjects.map((subject) => `input: { ${subject}, ${WINDOW} }`) },
  samplesIngest: { refused: [`samples: [{ portion: "${FOREIGN}", state: AVAILABLE }]`] },
  secondsIngest: { refused: [`seconds: [{ portion: "${FOREIGN}", start: "${at(0)}", bitErrors: [0] }]`] },
  outageReportsIngest: { refused: [`outageReports: [{ portion: "${FOREIGN}", start: "${at(0)}" }]`] },
  outageReportCorrect: byId("OutageReport", "input: {}"),
  outageReportClose: byId("OutageReport"),
  outageReportDelete: byId("OutageReport"),
  evidenceRetract: {
    answered: ['input: { import: "both" }'],
    refused: [`input: { portion: "${FOREIGN}", ${WINDOW} }`, `input: { importId: "${ids.Import}" }`],
  },
  retractionUndo: byId("Retraction"),
});

/** These need no key, and read nothing stored. */
const CALCULATORS = `allocate availabilityEstimate availabilityState circuitGroupInaccessibility circuitGroupLoss
  concatenate credit dataLinkState digitalChannel digitalChannelCurve digitalChannelLimit
  exchangeInaccessibility exchangeInaccessibilityFromCapacity meanLostFraction minimalTest
  minimalTestErrorRates mtbsoEstimate mtbsoEstimateFromCounters mtbsoPlan percentileUnavailability
  portionObjective portionObjectives repeatAttempts samplesNeeded samplingPlan sprt sprtTable
  tenSecondRule topology`.split(/\s+/);

const bySubject = (path) => ({
  answered: [`${path}?${RANGE}&includeArchived=true`, `${path}?${RANGE}&service=ours/vpn`],
  refused: [
    ...[`portion=${FOREIGN}`, `service=${MIXED}`, `keyPrefix=${SECRET}`].map((query) => `${path}?${RANGE}&${query}`),
    `${path}?issued=${ids.issuedPage.split("/").at(-1)}`,
  ],
});
const byPortion = (path, name = "portion") => ({
  answered: [`${path}?${name}=${OWN}`],
  refused: [
    `${path}?${name}=${FOREIGN}`,
    ...(path.startsWith("/export") ? [`${path}?retraction=${ids.Retraction}`] : []),
  ],
});

const MONTH = "month=2025-03";
const aboutSubject = (path) => ({
  answered: [`portion=${OWN}`, "service=ours/vpn"].map((subject) => `${path}?${subject}&${MONTH}`),
  refused: [`portion=${FOREIGN}`, `service=${MIXED}`, "service=ours/once"].map(
    (subject) => `${path}?${subject}&${MONTH}`,
  ),
});
const closing = (portion) => `/close?portion=${OWN}&of=${portion}&id=${at(10)}`;
const importPath = () => `/import/${decodeId(ids.Import).id}`;

/** The same for each route that a GET reaches. Two serve a fixed page. */
const routes = () => ({
  ...Object.fromEntries(
    [
      "/",
      "/health",
      "/openapi.json",
      "/style.css",
      "/icon.svg",
      "/sprt",
      "/design",
      "/import",
      "/keys",
      "/notifiers",
      "/setup",
      "/setup/portion",
      "/setup/service",
    ].map((path) => [path, { answered: [path] }]),
  ),
  "/playground": {},
  "/sign-in": {},
  "/fleet": { answered: ["/fleet?month=2025-03"], refused: [`/fleet?keyPrefix=${SECRET}`] },
  "/portion": byPortion("/portion", "month=2025-03&key"),
  "/service": { answered: ["/service?key=ours/vpn&month=2025-03"], refused: [`/service?key=${MIXED}`] },
  ...Object.fromEntries(
    ["/changes", "/terms", "/settings", "/exclude", "/issue"].map((path) => [path, aboutSubject(path)]),
  ),
  "/terms/:term": aboutSubject("/terms/objective"),
  "/close": { answered: [closing(OWN)], refused: [closing(FOREIGN)] },
  "/import/:id": { refused: [importPath()] },
  "/issued/:id": { answered: [ids.grownPage], refused: [ids.issuedPage] },
  "/export/reports.csv": bySubject("/export/reports.csv"),
  "/export/outages.csv": bySubject("/export/outages.csv"),
  "/export/evidence/samples": byPortion("/export/evidence/samples"),
  "/export/evidence/outages": byPortion("/export/evidence/outages"),
  "/export/evidence/seconds": byPortion("/export/evidence/seconds"),
});

const onForeign = (path, fields) => aboutSubject(path).refused.map((each) => [each, fields]);
const TIMES = { from: "2025-03-03 01:00", to: "2025-03-03 02:00", timeZone: "UTC", reason: "PLANNED_MAINTENANCE" };

/** For each form, posts that reach beyond the prefix: the address and the fields. */
const forms = () => ({
  "/import": ["outages", "portions"].map((format) => [
    "/import",
    { format, file: new File([JSON.stringify(WEBHOOK_BODIES[format])], "f") },
  ]),
  "/import/:id": [
    [importPath(), {}],
    [importPath(), { restore: ids.Retraction }],
  ],
  "/close": [[closing(FOREIGN), { end: "2025-03-04", timeZone: "UTC" }]],
  "/setup/portion": [["/setup/portion", { key: `${SECRET}/new` }]],
  "/setup/service": [
    ["/setup/service", { key: "ours/new", structure: FOREIGN }],
    ["/setup/service", { key: MIXED, structure: OWN }],
  ],
  "/terms": onForeign("/terms", { from: at(0) }),
  "/terms/:term": [
    ...onForeign("/terms/minOutageSeconds", { minOutageSeconds: "5" }),
    ["/terms/structure?service=ours/vpn", { structure: FOREIGN }],
  ],
  "/settings": onForeign("/settings", { name: "mine" }),
  "/exclude": [...onForeign("/exclude", TIMES), [`/exclude?portion=${OWN}`, { ...TIMES, services: MIXED }]],
  "/exclude/remove": [ids.Exclusion, ids.shared].map((id) => [`/exclude/remove?portion=${OWN}`, { id }]),
  "/issue": [...onForeign("/issue", {}), [`/issue?portion=${OWN}`, { supersedes: ids.IssuedReport }]],
  "/notifiers": [
    ["/notifiers", { delete: ids.Notifier }],
    ["/notifiers", { url: "http://127.0.0.1:9", events: "REPORT_ISSUED", keyPrefix: SECRET }],
  ],
  "/keys": [
    ["/keys", { revoke: ids.ApiKey }],
    ["/keys", { name: "wide", role: "READ", portionPrefix: SECRET }],
  ],
});
const OTHER_ROUTES = [
  "ALL /*",
  "ALL /graphql",
  "POST /webhooks/:format",
  "ALL /webhooks/:format",
  ...["/backup", "/restore/begin", "/restore/page", "/restore/finish"].map((path) => `POST ${path}`),
  "POST /sign-in",
  "POST /sign-out",
];

const alerts = { alerts: [{ status: "firing", labels: { portion: FOREIGN }, startsAt: at(0) }] };

/** For each webhook, a body that names a foreign portion. */
const WEBHOOK_BODIES = {
  samples: samples(FOREIGN, [1, "down"]),
  outages: { portion: FOREIGN, start: at(0) },
  seconds: { portion: FOREIGN, start: at(0), bitErrors: [1] },
  portions: { portion: FOREIGN, name: "mine" },
  exclusions: { portion: FOREIGN, start: at(0), end: at(1) },
  alertmanager: alerts,
  grafana: alerts,
  "uptime-kuma": { heartbeat: { status: 0, time: at(0) }, monitor: { name: FOREIGN } },
  prometheus: {
    status: "success",
    data: {
      resultType: "matrix",
      result: [{ metric: { portion: FOREIGN }, values: [0, 60].map((s) => [T0 / 1000 + s, "0"]) }],
    },
  },
  "remote-write": writeRequest([series({ portion: FOREIGN }, [[T0, 0]])]),
  "ripe-atlas": { type: "ping", msm_id: 1, prb_id: 1, timestamp: T0 / 1000, sent: 3, rcvd: 0 },
  nagios: `[${T0 / 1000}] HOST ALERT: ${FOREIGN};DOWN;HARD;3;no reply`,
  ping: `[${T0 / 1000}] ${FOREIGN} : [0], timed out`,
};

const ARGUMENTS = {
  from: `"${at(0)}"`,
  to: `"${at(1440)}"`,
  per: "DAY",
  maxRatio: 0.1,
  intervals: `[{ start: "${at(0)}", end: "${at(60)}" }]`,
  sampleMinutes: 10,
};

/** Every field of the type, and of the types below it that are not already above. */
function everyField(type, above = []) {
  const named = getNamedType(type);
  if (isLeafType(named)) return "";
  const fields = Object.values(named.getFields())
    .filter((field) => field.name !== "edges" && !above.includes(getNamedType(field.type)))
    .map(({ name, args, type: inner }) => {
      const needed = args.filter((arg) => isNonNullType(arg.type) && (arg.default ?? arg.defaultValue) === undefined);
      const given = needed.map((arg) => `${arg.name}: ${ARGUMENTS[arg.name]}`).join();
      return `${name}${given && `(${given})`} ${everyField(inner, [...above, named])}`;
    });
  return `{ ${fields.join(" ")} }`;
}

const roots = { query: schema.getQueryType().getFields(), mutation: schema.getMutationType().getFields() };

function call(name, args, options) {
  const operation = roots.query[name] ? "query" : "mutation";
  return ask(`${operation} { ${name}${args && `(${args})`} ${everyField(roots[operation][name].type)} }`, {}, options);
}

async function everythingStored() {
  // A month's digest is a cache, which a read may fill.
  const names = (await tableNames()).filter((name) => name !== "month_digests");
  return Promise.all(names.map((name) => env.DB.prepare(`select * from ${name}`).raw()));
}

it("covers every root field and Node type", () => {
  expect([...Object.keys(rootFields()), ...CALCULATORS].sort()).toEqual(
    Object.keys({ ...roots.query, ...roots.mutation }).sort(),
  );
  expect(schema.getPossibleTypes(schema.getType("Node")).map(String).sort()).toEqual(NODE_TYPES);
});

it("covers every route", () => {
  const covered = [
    ...Object.keys(routes()).map((path) => `GET ${path}`),
    ...Object.keys(forms()).map((path) => `POST ${path}`),
    ...OTHER_ROUTES,
  ];
  expect(new Set(app.routes.map(({ method, path }) => `${method} ${path}`))).toEqual(new Set(covered));
});

it("covers every webhook", () => {
  expect(Object.keys(WEBHOOK_BODIES).sort()).toEqual([...FORMATS.keys()].sort());
});

it("shows and changes nothing beyond the prefix in GraphQL", async () => {
  const before = await everythingStored();
  for (const [name, { answered = [], refused = [] }] of Object.entries(rootFields())) {
    for (const args of answered) {
      const { json, text } = await call(name, args, confined);
      expect([json.errors, text.includes(SECRET)], `${name}(${args})`).toEqual([undefined, false]);
    }
    for (const args of refused) {
      const { json } = await call(name, args, confined);
      expect(
        json.errors?.map((error) => error.extensions.code),
        `${name}(${args})`,
      ).toEqual(["FORBIDDEN"]);
    }
  }
  expect(await everythingStored()).toEqual(before);
});

it("would find the secret with a key that may see it", async () => {
  for (const name of [
    "apiKeys",
    "changes",
    "notifiers",
    "imports",
    "retractions",
    "portions",
    "services",
    "openOutageReports",
    "exclusions",
    "issuedReports",
  ]) {
    expect((await call(name, "", { d1: confined.d1 })).text, name).toContain(SECRET);
  }
});

it("shows nothing beyond the prefix on pages and in exports", async () => {
  for (const { answered = [], refused = [] } of Object.values(routes())) {
    for (const path of answered) {
      const { status, text } = await request(path, confined);
      expect([status, text.includes(SECRET)], path).toEqual([200, false]);
    }
    for (const path of refused) expect((await request(path, confined)).status, path).toBe(403);
  }
});

it("stores nothing beyond the prefix from a webhook", async () => {
  const before = await everythingStored();
  for (const [name, body] of Object.entries(WEBHOOK_BODIES)) {
    for (const query of ["", "?partial=true", "?dryRun=true"]) {
      const { status, text } = await request(`/webhooks/${name}${query}`, { ...confined, body });
      // Remote write leaves out the series alone.
      expect([status, text], name + query).toEqual([
        name === "remote-write" ? 200 : 403,
        expect.stringContaining("prefix"),
      ]);
    }
  }
  expect(await everythingStored()).toEqual(before);
});

it("changes nothing beyond the prefix from a form", async () => {
  const before = await everythingStored();
  for (const [path, typed] of Object.values(forms()).flat()) {
    // This form must send back the figures that it showed.
    const fields = path.startsWith("/issue") ? filledIn(await open(path, confined), typed) : typed;
    expect(
      (await post(path, fields, { ...confined, bindings: { ALLOW_PRIVATE_NOTIFIERS: "true" } })).status,
      path,
    ).toBe(403);
  }
  expect(await everythingStored()).toEqual(before);
});

it("takes no form from another site, without a key, or from a key that is not ADMIN", async () => {
  const { token } = await createKey("READ");
  const before = await everythingStored();
  const senders = [
    { headers: { "Sec-Fetch-Site": "cross-site" } },
    { headers: { Origin: "http://localhost:1" } },
    { token },
    { token: null },
  ];
  for (const [[path, fields]] of Object.values(forms())) {
    const statuses = [];
    for (const sender of senders) statuses.push((await post(path, fields, sender)).status);
    expect(statuses, path).toEqual([403, 403, 403, 401]);
  }
  expect(await everythingStored()).toEqual(before);
});
