import { expect, it } from "vitest";
import { at, exclude, gql, newKey, setPortion } from "../../support/client.ts";

it("logs a contract's terms and settings by the API's names, and nothing that is only kept inside", async () => {
  const key = newKey();
  const tiers = [{ threshold: 60, inclusive: false, share: "1/30" }];
  const credits = {
    clauses: [{ measure: "EACH_OUTAGE", tiers, rate: null, cap: null }],
    combine: "SUM",
    cap: "50%",
    charge: "9.00",
    currency: null,
  };
  const schedule = {
    timeZone: "UTC",
    windows: [{ days: ["MONDAY"], start: "08:00", end: "18:00" }],
    holidays: ["2025-03-10"],
  };
  const settings = { minOutageSeconds: 120, schedule, monthlyIssue: { afterDays: 3, timeZone: null } };
  const repeat = { rule: "FREQ=WEEKLY;COUNT=3", timeZone: "UTC" };
  await setPortion(key, {});
  await setPortion(key, settings);
  await setPortion(key, settings);
  await setPortion(key, { credits, effectiveFrom: at(0) });
  await exclude({ portions: [key], from: at(0), to: at(60), repeat });
  const [, ...logged] = (await gql(`{ changes(portion: "${key}") { nodes { before after } } }`)).nodes;
  expect(logged).toEqual([
    { before: { minOutageSeconds: 0, schedule: null, monthlyIssue: null }, after: settings },
    { before: { datedTerms: [] }, after: { datedTerms: [{ effectiveFrom: at(0), credits }] } },
    { before: null, after: expect.objectContaining({ repeat }) },
  ]);
});
