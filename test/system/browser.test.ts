import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { EXAMPLES } from "../../src/graphql/examples.ts";
import { eventually, serve, TOKEN } from "./processes.ts";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const PAGES = ["/", "/fleet", "/service?key=demo/north-south", "/portion?key=demo/branch", "/sprt"];

let server = null;
let browser = null;
let troubles = [];

beforeAll(async () => {
  server = await serve({ flags: ["--demo"] });
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync);
  browser = await chromium.launch({ executablePath, args: FLAGS });
});
afterAll(() => browser?.close());

// No script error, no breach of the policy, and nothing from another host.
afterEach(() => {
  const found = troubles;
  troubles = [];
  expect(found).toEqual([]);
});

async function newPage({ signedIn = true, ...options } = {}) {
  const page = await browser.newPage({ baseURL: server.url, viewport: { width: 1600, height: 900 }, ...options });
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && troubles.push(message.text()));
  await page.route(
    (url) => url.origin !== server.url,
    (route) => route.abort().then(() => troubles.push(route.request().url())),
  );
  if (signedIn) await page.goto(/http\S+ticket=\S+/.exec(server.output)[0]);
  return page;
}

it("leads from the printed link to a service's report, its CSV and its issued report", async () => {
  const page = await newPage();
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

it("fits a phone without scrolling sideways", async () => {
  const page = await newPage({ viewport: { width: 360, height: 740 } });
  for (const path of PAGES) {
    expect((await page.goto(path)).status()).toBe(200);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(360);
  }
});

it("signs in, opens a report and signs out by keyboard alone", async () => {
  const page = await newPage({ signedIn: false });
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

it("runs each of the playground's examples, signed in by the link", async () => {
  const page = await newPage();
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
  }
});

it("says what to do when nothing is stored", async () => {
  server = await serve();
  expect(await (await newPage()).locator("main").innerText()).toMatch(/Nothing is monitored yet.*curl http/s);
});
