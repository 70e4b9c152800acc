import { existsSync, mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const [DESK, PHONE, PAPER] = [
  { width: 1280, height: 900 },
  { width: 360, height: 740 },
  { width: 688, height: 1016 },
];

let browser = null;
let troubles = [];

beforeAll(async () => {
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

export async function newPage(server, { signedIn = true, ...options } = {}) {
  const page = await browser.newPage({ baseURL: server.url, viewport: DESK, ...options });
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && troubles.push(message.text()));
  await page.route(
    (url) => url.origin !== server.url,
    (route) => route.abort().then(() => troubles.push(route.request().url())),
  );
  if (signedIn) await page.goto(/http\S+ticket=\S+/.exec(server.output)[0]);
  return page;
}

/** Checks the page with axe, and that it fits a desk, a phone and A4. SCREENSHOTS names a folder for pictures of each. */
export async function inspect(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) mkdirSync(folder, { recursive: true });
  await page.evaluate(axe.source);
  for (const [look, viewport, media] of [
    ["phone", PHONE, "screen"],
    ["print", PAPER, "print"],
    ["desk", DESK, "screen"],
  ]) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ media });
    if (folder) await page.screenshot({ path: join(folder, `${name}-${look}.png`), fullPage: true });
    expect
      .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name}, ${look}`)
      .toBe(viewport.width);
    if (media === "print") continue;
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
    expect
      .soft(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`),
        `${name}, ${look}`,
      )
      .toEqual([]);
  }
}

/** Drags a file from outside the browser onto the middle of an element. */
export async function dropFile(page, target, path) {
  const { x, y, width, height } = await target.boundingBox();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: x + width / 2, y: y + height / 2, data });
  }
}
