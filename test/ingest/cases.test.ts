import { afterEach, expect, it } from "vitest";
import { gql, mutation, request } from "../support/client.ts";
import { file } from "../support/files.ts";

// Small model-written files, most in the shape of a real export. A case has the rows or the report that must come of
// it, or a word that its refusal must name. Where it has `settle`, the answer must lead to those options.
const CASES = JSON.parse(file("cases.json").toString());

const inOrder = (rows) =>
  rows
    .map((row) => {
      const times = ["time", "start", "end"].filter((name) => row[name]).map((name) => [name, Date.parse(row[name])]);
      return { ...row, ...Object.fromEntries(times), ...(row.comment && { comment: row.comment.replace("\r", "") }) };
    })
    .sort((a, b) => a.portion.localeCompare(b.portion) || (a.time ?? a.start) - (b.time ?? b.start));

afterEach(async () => {
  const { nodes } = await gql("{ portions(first: 100) { nodes { key } } }");
  for (const { key } of nodes) await gql(mutation(`portionDelete(key: ${JSON.stringify(key)})`));
});

function post({ route, file: name }, more = "") {
  const [webhook, given = ""] = route.split("?");
  const pairs = `${given}&${more}`.split("&").filter(Boolean);
  const options = new URLSearchParams(Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/, 2))));
  return request(`/webhooks/${webhook}?${options}`, { body: file(name) });
}

async function expectRight({ route, rows, report }, { status, json }) {
  expect(status, json.detail).toBe(200);
  if (report) {
    const { portion, from, to, ...figures } = report;
    const window = `from: "${from}", to: "${to}"`;
    const found = await gql(`{ portion(key: "${portion}") { report(${window}) { ${Object.keys(figures)} } } }`);
    return expect(found.report).toEqual(figures);
  }
  const stored = [];
  for (const key of json.createdPortions) {
    const { text } = await request(`/export/evidence/${route.split("?")[0]}?portion=${encodeURIComponent(key)}`);
    stored.push(...text.split("\n").filter(Boolean).map(JSON.parse));
  }
  expect(inOrder(stored)).toMatchObject(inOrder(rows));
}

it.each(CASES.map((each) => [each.file, each]))("reads %s rightly, or says what to add", async (_, each) => {
  if (each.settle) {
    const { status, text } = await post(each, "dryRun=true");
    const isAdvised = text.includes(`${each.settle.split("=")[0]}=`) && (status !== 200 || each.noteIsEnough);
    return expectRight(each, await post(each, isAdvised ? each.settle : ""));
  }
  const answer = await post(each);
  if (each.refusalNames && (answer.status !== 200 || !each.rows)) {
    return expect([answer.status, answer.text]).toEqual([422, expect.stringContaining(each.refusalNames)]);
  }
  await expectRight(each, answer);
});
