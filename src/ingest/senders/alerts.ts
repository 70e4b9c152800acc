import { createHash } from "node:crypto";
import { z } from "zod";
import { alertOutageId, readOutageReport } from "../../core/evidence/outage-report.ts";
import { LIMITS } from "../../core/limits.ts";
import { quote } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import type { Upload } from "../upload.ts";
import { validate } from "../validate.ts";
import { portionOfLabels, readMessage, readStampedTime } from "./message.ts";

const ALERT = z.object({
  status: z.enum(["firing", "resolved"]),
  labels: z.record(z.string(), z.string()),
  startsAt: z.string(),
  endsAt: z.string().nullish().describe("Read only once the alert is resolved."),
  fingerprint: z.string().nullish(),
});

const messageOf = <Alert extends z.ZodType>(alert: Alert) =>
  z.object({ alerts: z.array(alert), truncatedAlerts: z.number().nullish() });

export const ALERTS_SCHEMA = messageOf(ALERT);
const ENVELOPE = messageOf(z.unknown());

/** Alerts that tell of the monitoring, not of a portion: a test button, heartbeats, and Grafana's own trouble. */
const NOT_OUTAGES = ["TestAlert", "Watchdog", "DeadMansSwitch", "InfoInhibitor", "DatasourceNoData", "DatasourceError"];

/** Alertmanager's and Grafana's messages: an outage report for each alert. */
export function readAlerts(body: Body, upload: Upload): void {
  const { alerts, truncatedAlerts } = readMessage(body, upload, ENVELOPE, "a message from Alertmanager or Grafana");
  if (truncatedAlerts) {
    upload.note("ALERTS_TRUNCATED", `The sender left out ${truncatedAlerts} alerts. Set its max_alerts to 0.`);
  }
  for (const [index, given] of alerts.entries()) {
    upload.row(index + 1, () => {
      const { status, labels, startsAt, endsAt, fingerprint } = validate(ALERT, given);
      if (NOT_OUTAGES.includes(labels.alertname ?? "")) {
        return upload.note("NOT_EVIDENCE", `The alert ${quote(labels.alertname)} is no outage, and was not stored.`);
      }
      const start = readStampedTime("startsAt", startsAt);
      const input = {
        // A fingerprint names the set of labels, which comes back with each later outage.
        id: alertOutageId(fingerprint || fingerprintOf(labels), start),
        start,
        // While an alert fires, its endsAt is a placeholder or an expiry.
        end: status === "resolved" ? readStampedTime("endsAt", endsAt ?? "") : null,
        comment: labels.alertname?.slice(0, LIMITS.nameCharacters).toWellFormed(),
      };
      upload.addOutage(portionOfLabels(labels, upload), readOutageReport(input, upload.now));
    });
  }
}

function fingerprintOf(labels: Record<string, string>): string {
  return createHash("sha256")
    .update(JSON.stringify(Object.entries(labels).sort()))
    .digest("hex")
    .slice(0, 16);
}
