import { formatTime } from "../../core/time/instants.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../core/units.ts";
import type { Client } from "../client.ts";
import { addExclusion, setSubject } from "./mutations.ts";

const CUSTOMER_CREDITS = {
  charge: "4800.00",
  currency: "EUR",
  clauses: [
    {
      measure: "AVAILABILITY",
      tiers: [
        { threshold: 99.7, share: "5%" },
        { threshold: 99, share: "15%" },
      ],
    },
    { measure: "TOTAL_DOWNTIME", rate: { afterSeconds: 1800, perSeconds: 3600, share: "1/90", rounding: "UP" } },
  ],
  cap: "50%",
};

const CARRIER_CREDITS = {
  charge: "650.00",
  currency: "EUR",
  clauses: [{ measure: "EACH_OUTAGE", tiers: [{ threshold: 600, share: "1/30" }] }],
};

/** Gives the synthetic network credits, terms that change on a date, a weekly maintenance window and a carrier's file. */
export async function signContracts(client: Client, monthStart: (back: number) => number): Promise<void> {
  await setSubject(client, "service", "demo/north-south", { credits: CUSTOMER_CREDITS });
  await setSubject(client, "portion", "demo/access-north", { credits: CARRIER_CREDITS });
  await setSubject(client, "portion", "demo/branch", {
    objective: { availabilityPercent: 99.7 },
    minOutageSeconds: 180,
    effectiveFrom: formatTime(monthStart(1)),
  });
  const night = monthStart(3) + 2 * HOUR_MS;
  await addExclusion(client, {
    portions: ["demo/access-south"],
    services: ["demo/north-south"],
    from: formatTime(night),
    to: formatTime(night + HOUR_MS),
    repeat: { rule: "FREQ=WEEKLY", timeZone: "Europe/Berlin" },
    comment: "Synthetic weekly window",
  });
  const tickets = [4, 11, 19].map((day, index) => {
    const start = monthStart(1) + day * DAY_MS + 10 * HOUR_MS;
    return `T-${day},demo/branch,${formatTime(start)},${formatTime(start + (2 + 15 * index) * MINUTE_MS)}`;
  });
  await client.send(
    "outages?import=synthetic-carrier-tickets.csv",
    ["ticket,circuit,start,end", ...tickets].join("\n"),
  );
}
