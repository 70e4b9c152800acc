import { expect, it } from "vitest";
import manual from "../../docs/files.md?raw";
import { DAY, report, send } from "../support/client.ts";
import { file } from "../support/files.ts";

const FROM = Date.parse("2025-03-14T00:00:00Z");

/** For each recipe: its file, a portion, and the minutes that the file shows it down. */
const EXPORTS = {
  "Zabbix problems": ["zabbix-problems.csv", "zbx-edge-1", 20],
  "PRTG historic data": ["prtg-historic.csv", "prtg", 60],
  "UptimeRobot log": ["uptimerobot-log.csv", "ur-shop", 20],
  "Pingdom outage summary": ["pingdom-summary.json", "pingdom", 20],
  "LibreNMS outages": ["librenms-outages.json", "librenms", 25],
  "ServiceNow outages": ["servicenow-outages.csv", "snow-wan", 20],
  "Statuspage incidents": ["statuspage-incidents.json", "statuspage", 40],
  "Grafana panel data": ["grafana-wide.csv", "wan-south", 5],
  "InfluxDB, Telegraf's ping": ["influx-result-code.csv", "wan1.example.net", 5],
  "TMF642 alarm events": ["tmf642-events.ndjson", "tmf-link", 25],
};
const RECIPES = [...manual.matchAll(/^\| ([^|`]+) \| `(samples|outages)` \| `(.+)` \|$/gm)].map((row) => row.slice(1));

it("has a file for each recipe in the manual", () => {
  expect(RECIPES.map(([name]) => name)).toEqual(Object.keys(EXPORTS));
});

it.each(RECIPES)("gives the right downtime by the recipe for %s", async (name, format, options) => {
  const [path, key, minutes] = EXPORTS[name];
  const query = new URLSearchParams(options.replaceAll("\\|", "|").replace("KEY", key));
  await send(`${format}?timeZone=UTC&${query}`, file(path));
  expect((await report(key, FROM, FROM + DAY)).unavailableSeconds).toBe(minutes * 60);
});
