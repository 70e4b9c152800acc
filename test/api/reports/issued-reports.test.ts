import { expect, it } from "vitest";
import { at, between, DAY, exclude, gql, mutation, newKey, setService, T0, withOutages } from "../../support/client.ts";

async function issue(subject) {
  const call = `reportIssue(input: { ${subject}, ${between(T0, T0 + 31 * DAY)} })`;
  const { id } = (await gql(mutation(call, "issuedReport { id }"))).issuedReport;
  return async () => (await gql(`{ issuedReport(id: "${id}") { changedFields } }`)).changedFields;
}

it("is not outdated by the order of a series, whose portions share an outage equally", async () => {
  const portions = [];
  for (const availabilityPercent of [99.5, 99.93, 98.3]) {
    portions.push({ portion: await withOutages([[10, 20]], { objective: { availabilityPercent, mtbsoHours: 777 } }) });
  }
  const key = newKey();
  await setService(key, { structure: { series: portions } });
  const changed = await issue(`service: "${key}"`);
  for (const order of ["021", "102", "120", "201", "210"]) {
    await setService(key, { structure: { series: [...order].map((index) => portions[index]) } });
    expect(await changed(), order).toEqual([]);
  }
});

it.each([
  ["moves", `from: "${at(1440)}", to: "${at(1500)}"`, ["timeline", "exclusions"]],
  ["gets another reason", "reason: OUTSIDE_CAUSE", ["exclusions"]],
  ["gets another comment", 'comment: "CHG-2"', []],
  ["grows outside the window", `from: "${at(-60)}"`, []],
])("says what changed when an exclusion %s", async (_, input, fields) => {
  const key = await withOutages([]);
  const id = await exclude({ portions: [key], from: at(0), to: at(60) });
  const changed = await issue(`portion: "${key}"`);
  await gql(mutation(`exclusionUpdate(id: "${id}", input: { ${input} })`));
  expect(await changed()).toEqual(fields);
});

it("is outdated by a change of a millionth in the objective", async () => {
  const key = await withOutages([], { objective: { availabilityPercent: 99.9 } });
  const changed = await issue(`portion: "${key}"`);
  await withOutages([], { objective: { availabilityPercent: 99.900001 } }, key);
  expect(await changed()).toEqual(["objective", "errorBudget"]);
});
