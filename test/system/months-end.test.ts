import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { row, text, workbook } from "../support/workbooks.ts";
import { dropFile, inspect, newPage } from "./chromium.ts";
import { newFolder, serve } from "./processes.ts";

// A title above the header, names of its own for the columns, dates that read two ways, no zone, tickets that are no
// outages, and one that was never closed.
const TICKETS = [
  ["Carrier fault report, April"],
  [],
  ["Ticket", "Circuit", "Alpha", "Omega", "Severity"],
  ["T-1", "BN-ULM-1", "03/04/2025 10:00", "03/04/2025 12:30", "Critical"],
  ["T-2", "BN-ULM-1", "06/04/2025 02:00", "06/04/2025 04:00", "Critical"],
  ["T-3", "BN-ULM-1", "08/04/2025 09:00", "09/04/2025 09:00", "Information"],
  ["T-4", "BN-ULM-2", "10/04/2025 14:00", "10/04/2025 14:20", "Critical"],
  ["T-5", "BN-ULM-1", "12/04/2025 20:00", "", "Critical"],
];

it("takes an empty server and an awkward workbook to an issued report with a credit", async () => {
  const server = await serve();
  const page = await newPage(server);
  const go = (role, name) =>
    Promise.all([
      page.waitForEvent("load"),
      page
        .getByRole(role, { name, exact: typeof name === "string" })
        .first()
        .click(),
    ]);
  const [follow, press] = ["link", "button"].map((role) => (name) => go(role, name));
  const shown = async (selector = "main") => (await page.locator(selector).first().innerText()).replace(/\s+/g, " ");
  const field = (label) => page.getByLabel(label, { exact: true });

  await follow("Import a file");
  await inspect(page, "import");
  const file = join(newFolder(), "april.xlsx");
  writeFileSync(file, workbook(TICKETS.map((cells) => row(...cells.map(text))).join("")));
  await dropFile(page, page.getByLabel("Drop a file"), file);
  await press("Read it");
  await inspect(page, "import-columns");
  await field("Column for start").selectOption("Alpha");
  await press("Read it again");
  expect(await shown(".question")).toContain("This is needed too.");
  expect(await field("Column for start").inputValue()).toBe("Alpha");
  await field("Column for end").selectOption("Omega");
  await press("Read it again");

  await inspect(page, "import-times");
  await page.getByLabel("day, month, year").check();
  await press("Read it again");
  await page.locator(".question").getByLabel("Time zone").fill("Europe/Berlin");
  await press("Read it again");
  await inspect(page, "import-doubts");
  await field("Critical").check();
  await press("Read it again");
  expect(await shown('[aria-label="First rows"]')).toContain("BN-ULM-1 T-1 2025-04-03 10:00:00 2025-04-03 12:30:00");
  expect((await server.gql("{ portions { nodes { key } } }")).nodes).toEqual([]);
  // 20 minutes of the 29,400 from its first outage on.
  expect(await shown(".effect")).toContain("BN-ULM-2 New portion 2025-04 99.931% 20 min");
  await press("Store it");
  expect(await shown(".stamp")).toContain("with 4 outages");
  await inspect(page, "import-stored");
  await press("Undo this import");
  expect(await shown(".notice")).toContain("Undone");
  await press("Make it count again");

  await follow("Terms of BN-ULM-1");
  await follow("Change objective");
  await page.getByLabel("Availability").fill("199.9");
  await field("From").fill("2025-04-01");
  await press("Save");
  expect(await page.getByLabel("Availability").getAttribute("aria-invalid")).toBe("true");
  await inspect(page, "objective-error");
  await page.getByLabel("Availability").fill("99.9");
  await press("Save");
  await follow("Change credits");
  await field("Monthly charge").fill("1200.00");
  await field("Currency").fill("EUR");
  await field("It measures").first().selectOption("AVAILABILITY");
  for (const [tier, threshold, share] of [
    [0, "99.9", "10%"],
    [2, "99.5", "25"],
  ]) {
    await field("Threshold").nth(tier).fill(threshold);
    await field("Share").nth(tier).fill(share);
  }
  await press("Save");
  expect(await page.getByRole("group", { name: "Tier 2" }).first().innerText()).toContain("is not a share");
  await inspect(page, "credits-error");
  await field("Share").nth(1).fill("25%");
  await press("Save");
  expect(await shown()).toMatch(/From 2025-04-01: 99.9% available.*10% below 99.9%, 25% below 99.5%/);
  await inspect(page, "terms");

  await follow("See the report for April 2025");
  await inspect(page, "report-open");
  await follow("Close it");
  await field("It ended at").fill("2025-04-12 19:00");
  await press("Close the outage");
  expect(await shown(".field")).toContain("is before the start");
  await inspect(page, "close");
  await field("It ended at").fill("2025-04-12 20:30");
  await press("Close the outage");
  await follow("say since when");
  await field("Outages are reported since").fill("2025-04-01");
  await field("Name").fill("Bonn to Ulm");
  await inspect(page, "settings");
  await press("Save");
  await follow("See the report for April 2025");
  // 150 + 120 + 30 minutes of 43,200.
  expect(await shown()).toMatch(/99.305%.*Owed 300.00 EUR/);

  await follow("Exclude the outage of 2025-04-06 02:00");
  await field("Comment").fill("Notice 77");
  await inspect(page, "exclude");
  await press("Exclude");
  await follow("Changes that bear on it");
  expect(await shown()).toMatch(/File imported.*Outage report changed.*Exclusion created.*Notice 77/);
  await inspect(page, "changes");
  await follow("Bonn to Ulm");
  await follow("Issue this report");
  await field("Comment").fill("Invoice 2025-04");
  await inspect(page, "issue");
  await press("Issue");
  // 180 minutes of 43,080.
  expect(await shown()).toMatch(/Issued .*Invoice 2025-04.*Missed.*99.582%.*Owed 120.00 EUR 10% of 1200.00 EUR/);
  const issued = page.url();

  // A late ticket, whose effect shows before it is stored, and afterwards on the issued report.
  await follow("Import");
  const late = Buffer.from("circuit,start,end\nBN-ULM-1,2025-04-20T10:00:00+02:00,2025-04-20T11:00:00+02:00");
  await page.getByLabel("Drop a file").setInputFiles({ name: "late.csv", mimeType: "text/csv", buffer: late });
  await press("Read it");
  await page.getByText("Change how it is read").click();
  await field("Time zone of the file").fill("Europe/Berlin");
  await press("Store it");
  expect(await shown()).toMatch(/so it was not stored.*99.442% was 99.582%.*300.00 EUR was 120.00 EUR/);
  await inspect(page, "import-effect");
  await press("Store it");
  await page.goto(issued);
  expect(await shown()).toMatch(/would now give 99.442%.*Owed 120.00 EUR.*Changes since it was issued.*late.csv/);
  await inspect(page, "issued");

  await follow("Set up");
  await follow("Manage keys →");
  await field("Name").fill("The customer");
  await press("Make a key");
  const headers = { Authorization: `Bearer ${await shown(".secret")}` };
  await inspect(page, "keys");
  expect((await fetch(issued, { headers })).status).toBe(200);
  await page.getByText("Revoke", { exact: true }).click();
  await press("Yes, revoke");
  expect((await fetch(issued, { headers })).status).toBe(401);
}, 300_000);
