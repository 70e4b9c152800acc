import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { WEEKDAYS } from "../../core/terms/schedule.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../core/units.ts";

export interface DemoPortion {
  key: string;
  name: string;
  objective: object | null;
  schedule?: object;
  /** How its evidence arrives. */
  sender: "samples" | "probe" | "alertmanager" | "seconds";
  /** The chance of each kind of event on any one day. */
  chances: { outage: number; gap?: number; maintenance?: number };
  longestOutageMinutes: number;
}

export interface DemoEvent extends Interval {
  kind: keyof DemoPortion["chances"];
}

const OFFICE_HOURS = {
  timeZone: "Europe/Berlin",
  windows: [{ days: WEEKDAYS.slice(0, 5), start: "07:00", end: "19:00" }],
};

function portion(
  key: string,
  name: string,
  objective: DemoPortion["objective"],
  rest: Partial<DemoPortion>,
): DemoPortion {
  const usual = { sender: "samples", chances: { outage: 0.1 }, longestOutageMinutes: 40 } as const;
  return { key: `demo/${key}`, name: `${name} (synthetic)`, objective, ...usual, ...rest };
}

export const PORTIONS = [
  portion(
    "access-north",
    "North access circuit",
    { availabilityPercent: 99.9, mtbsoHours: 400 },
    {
      chances: { outage: 0.22, gap: 0.12, maintenance: 0.12 },
      longestOutageMinutes: 75,
    },
  ),
  portion(
    "national-north",
    "North national network",
    { type: "X137_NATIONAL_A" },
    { chances: { outage: 0.08, maintenance: 0.1 } },
  ),
  portion(
    "cable-a",
    "Sea cable A",
    { type: "X137_INTERNATIONAL_B" },
    { sender: "alertmanager", chances: { outage: 0.2 }, longestOutageMinutes: 600 },
  ),
  portion(
    "cable-b",
    "Sea cable B",
    { type: "X137_INTERNATIONAL_B" },
    { sender: "alertmanager", chances: { outage: 0.15 }, longestOutageMinutes: 500 },
  ),
  portion(
    "national-south",
    "South national network",
    { type: "X137_NATIONAL_A" },
    { chances: { outage: 0.12, maintenance: 0.05 } },
  ),
  portion(
    "access-south",
    "South access circuit",
    { availabilityPercent: 99.8, mtbsoHours: 400 },
    { chances: { outage: 0.05, gap: 0.2 } },
  ),
  portion(
    "branch",
    "Branch office line",
    { availabilityPercent: 99.5 },
    { sender: "probe", schedule: OFFICE_HOURS, chances: { outage: 0.25 } },
  ),
  portion(
    "leased-64k",
    "Leased line, 64 kbit/s",
    { availabilityPercent: 99.95 },
    { sender: "seconds", chances: { outage: 0.15 }, longestOutageMinutes: 3 },
  ),
  portion("lab", "Laboratory link", null, { chances: { outage: 0.1, gap: 0.3 } }),
];

const use = (key: string) => ({ portion: `demo/${key}` });
const crossing = { parallel: [use("cable-a"), use("cable-b")] };

export const SERVICES = [
  {
    key: "demo/north-south",
    name: "North to South, end to end (synthetic)",
    objective: { availabilityPercent: 99.7 },
    structure: {
      series: [use("access-north"), use("national-north"), crossing, use("national-south"), use("access-south")],
    },
  },
  { key: "demo/sea-crossing", name: "Protected sea crossing (synthetic)", structure: crossing },
];

/** Each day has a seed of its own, so that a later start sends the same past again. */
function randomFor(each: DemoPortion, day: number): () => number {
  const generator = mersenne(1000 * day + PORTIONS.indexOf(each));
  return () => uniformFloat64(generator);
}

/** Events stay inside their day, and on whole minutes. */
export function eventsOn(each: DemoPortion, day: number): DemoEvent[] {
  const random = randomFor(each, day);
  const somewhere = (minutes: number): Interval => {
    const length = Math.ceil(minutes) * MINUTE_MS;
    const start = day * DAY_MS + Math.floor((random() * (DAY_MS - length)) / MINUTE_MS) * MINUTE_MS;
    return { start, end: start + length };
  };
  const { outage, gap = 0, maintenance = 0 } = each.chances;
  const night = day * DAY_MS + HOUR_MS;
  const events: DemoEvent[] = [];
  if (random() < outage) events.push({ kind: "outage", ...somewhere(1 + random() ** 2 * each.longestOutageMinutes) });
  if (random() < gap) events.push({ kind: "gap", ...somewhere(30 + random() * 120) });
  if (random() < maintenance) {
    events.push({ kind: "maintenance", start: night, end: night + 3 * HOUR_MS });
    events.push({ kind: "outage", start: night + HOUR_MS / 2, end: night + 2 * HOUR_MS });
  }
  return events;
}
