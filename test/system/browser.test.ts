import { once } from "node:events";
import { createServer } from "node:http";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { EXAMPLES } from "../../src/graphql/examples.ts";
import { inspect, newPage } from "./chromium.ts";
import { eventually, serve, TOKEN } from "./processes.ts";

const today = new Date();
const LAST_MONTH = new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() - 1)).toISOString().slice(0, 7);

/** Those that a month's end does not pass through, or not in this state. */
const PAGES = {
  home: "/",
  fleet: "/fleet",
  service: `/service?key=demo/north-south&month=${LAST_MONTH}`,
  year: `/portion?key=demo/branch&year=${LAST_MONTH.slice(0, 4)}`,
  dates: `/portion?key=demo/access-north&first=${LAST_MONTH}-03&last=${LAST_MONTH}-12`,
  "dated-terms": "/terms?portion=demo/branch",
  hours: "/terms/schedule?portion=demo/branch",
  structure: "/terms/structure?service=demo/north-south",
  "new-service": "/setup/service",
  setup: "/setup",
  sprt: "/sprt",
  "sign-in": "/sign-in",
  "not-found": "/nowhere",
};

let server = null;

beforeAll(async () => {
  server = await serve({ flags: ["--demo", "--allow-private-notifiers"] });
});

it("leads from the printed link to a service's report, its CSV and its issued report", async () => {
  const page = await newPage(server);
  expect(await page.locator("tbody tr").count()).toBe(11);
  await page.getByRole("link", { name: "Earlier" }).click();
  await page.getByRole("link", { name: "North to South, end to end (synthetic)" }).click();
  await page.getByRole("heading", { name: "Timeline" }).waitFor();
  const figures = await page.locator(".figures").allInnerTexts();

  const looks = await page
    .locator(".legend rect")
    .evaluateAll((marks) =>
      marks.map((mark) => `${mark.getAttribute("height")} ${/url\(.*\)/.exec(getComputedStyle(mark).fill) ?? "plain"}`),
    );
  expect(new Set(looks).size).toBe(5);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Outages as CSV" }).click(),
  ]);
  expect([download.suggestedFilename(), await download.failure()]).toEqual(["outages.csv", null]);

  await page.getByRole("link", { name: /^Issued/ }).click();
  await page.getByText("What is stored now gives the same figures.").waitFor();
  expect(await page.locator(".figures").allInnerTexts()).toEqual(figures);
  await page.emulateMedia({ media: "print" });
  expect([await page.getByRole("navigation").isVisible(), await page.locator(".timeline").isVisible()]).toEqual([
    false,
    true,
  ]);
});

it.each(Object.entries(PAGES))("passes axe, and fits a phone and paper: %s", async (name, path) => {
  const page = await newPage(server);
  await page.goto(path);
  await inspect(page, name);
});

it("designs a connection without a key, at an address that can be shared", async () => {
  const page = await newPage(server, { signedIn: false });
  await page.goto("/design");
  // X.137's Type 1: 99.5% three times over.
  expect(await page.locator(".figures").innerText()).toContain("98.5074%");
  const spare = page.getByRole("group", { name: "Portion 4" });
  await spare.getByLabel("Name").fill("satellite");
  await spare.getByLabel("Availability").fill("98,0");
  await page.getByLabel("How they are joined").fill("origin\ninternational | satellite\ndestination");
  await page.getByRole("button", { name: "Work it out" }).click();
  await spare.getByText("is not a number").waitFor();
  await spare.getByLabel("Availability").fill("98");
  await spare.getByLabel("Hours to restore").fill("6");
  await page.getByRole("button", { name: "Work it out" }).click();
  await page.getByText("Needs 1 of 2").waitFor();
  await inspect(page, "design");

  const other = await newPage(server, { signedIn: false });
  await other.goto(await page.locator(".share a").innerText());
  // 0.995 × (1 − 0.005 × 0.02) × 0.995.
  expect(await other.locator(".figures").innerText()).toContain("98.9925%");
});

it("signs in, opens a report and signs out by keyboard alone", async () => {
  const page = await newPage(server, { signedIn: false });
  async function tabTo(target) {
    for (let presses = 0; presses < 40; presses++) {
      await page.keyboard.press("Tab");
      if (await target.evaluate((element) => element === document.activeElement)) return;
    }
    expect.unreachable("Tab never got there");
  }
  const enter = () => Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  await page.goto("/fleet?keyPrefix=demo/lab");
  await tabTo(page.getByLabel("Key"));
  await page.keyboard.type(TOKEN);
  await enter();
  await tabTo(page.getByRole("link", { name: "Laboratory link" }));
  await enter();
  expect(await page.locator("h1").innerText()).toBe("Laboratory link (synthetic)");
  await tabTo(page.getByRole("button", { name: "Sign out" }));
  await enter();
  expect((await page.goto("/fleet")).status()).toBe(401);
});

it("runs each of the playground's examples, signed in by the link, with no line cut off at 1,280 px", async () => {
  const page = await newPage(server);
  await page.goto("/playground");
  for (const example of EXAMPLES) {
    const [, name] = /^(?:query|mutation) (\w+)/m.exec(example);
    await page.locator(".graphiql-tab-button", { hasText: name }).click();
    await page.locator(".graphiql-query-editor", { hasText: name }).waitFor();
    const [, firstField] = /^(?:query|mutation) \w+ \{\s+(\w+)/m.exec(example);
    // The editor takes in a new tab's text a moment after it shows it, and until then the button does nothing.
    await eventually(async () => {
      await page.locator(".graphiql-execute-button").click();
      const shown = page.locator(".graphiql-response", { hasText: `"${firstField}"` });
      expect(await shown.innerText({ timeout: 2000 }), name).toMatch(/^\{\s+"data"/);
    });
    // The editor draws only the lines in view, so the longest is measured by the width of a character.
    const room = await page.locator(".graphiql-query-editor").evaluate((editor) => {
      const line = editor.querySelector(".view-line > span");
      const { width, left } = line.getBoundingClientRect();
      const edge = editor.querySelector(".monaco-editor").getBoundingClientRect().right - 14;
      return (edge - left) / (width / line.textContent.length);
    });
    expect.soft(Math.max(...example.split("\n").map((line) => line.length)), name).toBeLessThan(room);
  }
});

it("adds a notifier, sends it a test and deletes it", async () => {
  const received = [];
  const receiver = createServer((request, response) => response.end(String(received.push(request.url)))).listen(
    0,
    "127.0.0.1",
  );
  await once(receiver, "listening");
  onTestFinished(() => receiver.close());
  const page = await newPage(server);
  await page.goto("/setup");
  await page.getByRole("link", { name: "Manage notifiers" }).click();
  await page.getByLabel("Address").fill("nowhere");
  await page.getByLabel("A report is issued").check();
  for (const event of ["An outage starts", "An outage ends"]) await page.getByLabel(event).uncheck();
  await page.getByRole("button", { name: "Add a notifier" }).click();
  await page.locator("[aria-invalid]").fill(`http://127.0.0.1:${receiver.address().port}/hook`);
  await page.getByRole("button", { name: "Add a notifier" }).click();
  expect(await page.locator(".secret").innerText()).toMatch(/^whsec_/);
  await page.getByRole("button", { name: "Send a test" }).click();
  await page.getByText("accepted the test message").waitFor();
  expect(received).toEqual(["/hook"]);
  await inspect(page, "notifiers");
  await page.getByText("Delete", { exact: true }).click();
  await page.getByRole("button", { name: "Yes, delete" }).click();
  await page.getByText("There is none yet.").waitFor();
});

it("says what to do when nothing is stored", async () => {
  server = await serve();
  expect(await (await newPage(server)).locator("main").innerText()).toMatch(/Nothing is monitored yet.*curl http/s);
});
