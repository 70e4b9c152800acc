import { expect, it } from "vitest";
import {
  at,
  createKey,
  EXCLUSION_CREATE,
  exclude,
  gql,
  HOUR,
  mutation,
  refusal,
  report,
  T0,
  withOutages,
} from "../../support/client.ts";

const used = (key) => report(key, T0, T0 + HOUR, "excludedSeconds exclusions { id comment }");

it("is created, changed and deleted, and records each time by which key", async () => {
  const [key, other] = [await withOutages([]), await withOutages([])];
  const { token, apiKey } = await createKey("ADMIN");
  const id = await exclude({ portions: [key], from: at(30), comment: "CHG-1" }, { token });
  await exclude({ portions: [key], from: at(60), to: at(70) });
  expect(await used(key)).toEqual({ excludedSeconds: 1800, exclusions: [{ id, comment: "CHG-1" }] });

  const fields = "exclusion { from to comment portions createdBy { keyId } updatedBy { name } deletedBy { name } }";
  const changed = await gql(
    mutation(`exclusionUpdate(id: "${id}", input: { to: "${at(40)}", portions: ["${other}"] })`, fields),
  );
  expect(changed.exclusion).toEqual({
    from: at(30),
    to: at(40),
    comment: "CHG-1",
    portions: [other],
    createdBy: { keyId: apiKey.id },
    updatedBy: { name: "admin token" },
    deletedBy: null,
  });
  expect([(await used(key)).excludedSeconds, (await used(other)).excludedSeconds]).toEqual([0, 600]);

  expect((await gql(mutation(`exclusionDelete(id: "${id}")`, fields), {}, { token })).exclusion.deletedBy).toEqual({
    name: "ADMIN key",
  });
  expect(await used(other)).toEqual({ excludedSeconds: 0, exclusions: [] });
  const listed = async (args) => (await gql(`{ exclusions(portion: "${other}" ${args}) { nodes { id } } }`)).nodes;
  expect([
    await listed(""),
    await listed("includeDeleted: true"),
    await listed(`includeDeleted: true, from: "${at(40)}"`),
  ]).toEqual([[], [{ id }], []]);
  expect(await refusal(mutation(`exclusionUpdate(id: "${id}", input: {})`))).toMatch(/^CONFLICT/);
});

it.each([
  [{ portions: ["no-such"] }, /NOT_FOUND: input.portions\[0\]: there is no portion "no-such"/],
  [{ services: ["no-such"] }, /NOT_FOUND: input.services\[0\]/],
  [{ portions: [] }, /name at least one/],
  [{ to: at(0) }, /input.to: .* must be later than from/],
])("refuses %j, and stores nothing", async (given, message) => {
  const key = await withOutages([]);
  const input = { portions: [key], from: at(0), reason: "OUTSIDE_CAUSE", ...given };
  expect(await refusal(EXCLUSION_CREATE, { input })).toMatch(message);
  expect((await used(key)).exclusions).toEqual([]);
});

it("shows a confined key only its own part, and lets it change none that is shared", async () => {
  const [own, other] = [await withOutages([]), await withOutages([])];
  const shared = await exclude({ portions: [own, other], from: at(0) });
  const foreign = await exclude({ portions: [other], from: at(0) });
  const confined = { token: (await createKey("ADMIN", own)).token };
  expect((await gql("{ exclusions { nodes { id portions } } }", {}, confined)).nodes).toEqual([
    { id: shared, portions: [own] },
  ]);
  for (const query of [
    `{ node(id: "${foreign}") { id } }`,
    `{ exclusions(portion: "${other}") { nodes { id } } }`,
    mutation(`exclusionDelete(id: "${shared}")`),
    mutation(`exclusionUpdate(id: "${shared}", input: { portions: ["${own}"] })`),
    mutation(`exclusionCreate(input: { portions: ["${other}"], from: "${at(0)}", reason: PROBE_FAULT })`),
  ]) {
    expect(await refusal(query, {}, confined), query).toMatch(/^FORBIDDEN/);
  }
});
