import { expect, it } from "vitest";
import { at, createKey, DAY, portion, report, request, send, T0, withOutages } from "../support/client.ts";
import { advice, whyRefused } from "../support/uploads.ts";

const CIRCUITS = `Circuit ID;Name;Type;SLA;Valid from;label.site
wan-1;Bonn to Ulm;MPLS;99,9 %;;Bonn
wan-1;;MPLS;99,99 %;2025-07-01;
wan-2;Ulm to Linz;fibre;99,5 %;;Ulm`;

it("takes a list of circuits with dated objectives and labels, and changes nothing when it comes again", async () => {
  const route = "portions?timeZone=Europe/Berlin";
  expect(await send(route, CIRCUITS)).toMatchObject({ accepted: 3, createdPortions: ["wan-1", "wan-2"] });
  expect(await portion("wan-1", "name labels { name value } terms { from objective { availabilityPercent } }")).toEqual(
    {
      name: "Bonn to Ulm",
      labels: [{ name: "site", value: "Bonn" }],
      terms: [
        { from: null, objective: { availabilityPercent: 99.9 } },
        { from: "2025-06-30T22:00:00.000Z", objective: { availabilityPercent: 99.99 } },
      ],
    },
  );
  const { json, usage } = await request(`/webhooks/${route}`, { body: CIRCUITS });
  expect([json.created, json.changed, json.unchanged, usage.rowsWritten]).toEqual([0, 0, 2, 0]);
});

it("takes JSON with a standard type and labels", async () => {
  await send("portions", [{ key: "json-1", objective: { type: "X137_NATIONAL_A" }, labels: { tier: "gold" } }]);
  expect(await portion("json-1", "labels { value } objective { availabilityPercent }")).toEqual({
    labels: [{ value: "gold" }],
    objective: { availabilityPercent: 99.5 },
  });
});

it("names the row of a value that the store refuses, and then stores none", async () => {
  const body = "portion,hold\ngood,60\n\nbad,0";
  const { status, json } = await request("/webhooks/portions", { body });
  expect([status, json.detail]).toEqual([422, expect.stringMatching(/Row 4: holdSeconds/)]);
  expect(await portion("good", "key")).toBeNull();
  expect(await send("portions?partial=true", body)).toMatchObject({ accepted: 1, createdPortions: ["good"] });
});

it("takes a list of maintenance windows, once", async () => {
  const key = await withOutages([[60, 120]]);
  const body = `Change,Circuit,Start,Duration (min)\nCHG-1,${key},${at(50)},30`;
  expect(await send("exclusions", body)).toMatchObject({ created: 1 });
  expect(await send("exclusions", body)).toMatchObject({ created: 0, unchanged: 1 });
  expect(await report(key, T0, T0 + DAY)).toMatchObject({ excludedSeconds: 1800, unavailableSeconds: 2400 });
});

it("refuses windows of an unknown portion, and work that was called off", async () => {
  const window = `${at(0)},${at(10)}`;
  expect(await whyRefused("exclusions", `portion,start,end\nnobody,${window}`)).toMatch(/Row 2: .*nobody/);
  const body = `portion,start,end,status\na,${window},Done\nb,${window},Cancelled`;
  expect(await advice("exclusions", body)).toEqual(["where=status:!Cancelled"]);
});

it("needs an ADMIN key", async () => {
  const { token } = await createKey("INGEST");
  for (const name of ["portions", "exclusions"]) {
    expect((await request(`/webhooks/${name}`, { token, body: "portion\na" })).status).toBe(403);
  }
});

it("does not make a portion of a rule", async () => {
  expect(await whyRefused("portions", "portion,name\n```\na,A")).toMatch(/Row 2: .*does not look like a key/);
});

it.each([
  ["State", "Done", "Cancelled by carrier"],
  ["Change status", "Closed - Complete", "Closed - Canceled"],
  ["is_cancelled", "false", "true"],
])("refuses work that %s calls off", async (heading, done, calledOff) => {
  const window = `${at(0)},${at(10)}`;
  const body = `portion,start,end,${heading}\na,${window},${done}\nb,${window},${calledOff}`;
  expect(await advice("exclusions", body)).toEqual([`where=${heading}:!${calledOff}`]);
});

it("takes a Target of 99.9 for the objective, and any other for the portion", async () => {
  expect(await send("portions", "Circuit,Target\nwan-8,99.9")).toMatchObject({ createdPortions: ["wan-8"] });
  expect(await portion("wan-8", "objective { availabilityPercent }")).toEqual({
    objective: { availabilityPercent: 99.9 },
  });
  expect(await send("portions", "Target,Name\n192.0.2.8,Bonn")).toMatchObject({ createdPortions: ["192.0.2.8"] });
});
