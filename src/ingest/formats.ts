import { z } from "zod";
import { quote, Refusal } from "../core/refusal.ts";
import type { Body } from "./containers/text.ts";
import { unzipIfNeeded } from "./containers/zip.ts";
import { EXCLUSION_ROWS, readExclusionList } from "./mapping/exclusion-list.ts";
import { OUTAGE_ROWS, readOutages } from "./mapping/outages.ts";
import { PORTION_ROWS, readPortionList } from "./mapping/portion-list.ts";
import { readSamples, SAMPLE_ROWS } from "./mapping/samples.ts";
import { readSeconds, SECONDS_ROWS } from "./mapping/seconds.ts";
import { type OptionName, type Options, readOptions } from "./options.ts";
import { ALERTS_SCHEMA, readAlerts } from "./senders/alerts.ts";
import { readNagios } from "./senders/nagios.ts";
import { readPing } from "./senders/ping.ts";
import { PROMETHEUS_SCHEMA, readPrometheus } from "./senders/prometheus.ts";
import { readRemoteWrite } from "./senders/remote-write.ts";
import { RIPE_ATLAS_SCHEMA, readRipeAtlas } from "./senders/ripe-atlas.ts";
import { readUptimeKuma, UPTIME_KUMA_SCHEMA } from "./senders/uptime-kuma.ts";
import { type Rejection, UnreadableBody, type Upload } from "./upload.ts";

export interface Format {
  summary: string;
  read(body: Body, upload: Upload): void | Promise<void>;
  /** Of one row, or of the whole body where that is a `message`. */
  schema: z.ZodType;
  /** A file is all or nothing. Senders do not resend what is refused, so from them we keep what we can read. */
  form: "file" | "inventory" | "log" | "records" | "message" | "protobuf";
  options: OptionName[];
}

const FILE_OPTIONS: OptionName[] = [
  "portion",
  "timeZone",
  "dateOrder",
  "repeatedTime",
  "columns",
  "where",
  "list",
  "sheet",
  "encoding",
];
const COMMON_OPTIONS: OptionName[] = ["partial", "dryRun"];

function format(summary: string, read: Format["read"], schema: z.ZodType, form: Format["form"], own: OptionName[]) {
  return {
    summary,
    read,
    schema,
    form,
    options: [
      ...(form === "file" || form === "inventory" ? FILE_OPTIONS : []),
      ...own,
      ...(form === "inventory" ? [] : ["import" as const]),
      ...COMMON_OPTIONS,
    ],
  };
}

/** Each is served as POST /webhooks/<name>. */
export const FORMATS = new Map<string, Format>([
  ["samples", format("States at instants", readSamples, SAMPLE_ROWS.schema, "file", ["hold", "states", "wide"])],
  ["outages", format("Outage reports", readOutages, OUTAGE_ROWS.schema, "file", ["durationUnit"])],
  ["seconds", format("Bit errors in each second", readSeconds, SECONDS_ROWS.schema, "file", [])],
  ["alertmanager", format("Alerts, as outage reports", readAlerts, ALERTS_SCHEMA, "message", ["portion", "label"])],
  ["grafana", format("Alerts, as outage reports", readAlerts, ALERTS_SCHEMA, "message", ["portion", "label"])],
  ["uptime-kuma", format("Changes of state, as samples", readUptimeKuma, UPTIME_KUMA_SCHEMA, "message", ["portion"])],
  [
    "prometheus",
    format("A range query, as samples", readPrometheus, PROMETHEUS_SCHEMA, "message", [
      "portion",
      "label",
      "hold",
      "states",
    ]),
  ],
  [
    "remote-write",
    format("Prometheus remote write 1.0, as samples", readRemoteWrite, z.string(), "protobuf", [
      "metric",
      "portion",
      "label",
      "hold",
      "states",
    ]),
  ],
  ["ripe-atlas", format("Ping results, as samples", readRipeAtlas, RIPE_ATLAS_SCHEMA, "records", ["hold"])],
  [
    "nagios",
    format("Hard states, as samples", readNagios, z.string(), "log", ["portion", "service", "hold", "encoding"]),
  ],
  ["ping", format("Each ping, as a sample", readPing, z.string(), "log", ["portion", "hold"])],
  ["portions", format("A list of circuits (ADMIN)", readPortionList, PORTION_ROWS.schema, "inventory", [])],
  [
    "exclusions",
    format("A list of maintenance windows (ADMIN)", readExclusionList, EXCLUSION_ROWS.schema, "inventory", [
      "durationUnit",
    ]),
  ],
]);

export function findFormat(name: string): Format {
  const found = FORMATS.get(name);
  if (found) return found;
  throw new Refusal("NOT_FOUND", `There is no format ${quote(name)}. There are: ${[...FORMATS.keys()].join(", ")}.`);
}

export function optionsFor(format: Format, query: Record<string, string | undefined>): Options {
  const options = readOptions(query, format.options);
  return { ...options, partial: options.partial || ["records", "message", "protobuf"].includes(format.form) };
}

/** Reads the body into `upload`. Gives the rows that keep all of it from being stored; none if it may be. */
export async function readInto(upload: Upload, format: Format, body: Body): Promise<Rejection[]> {
  try {
    await format.read(unzipIfNeeded(body, upload.limits.unzippedBytes), upload);
  } catch (error) {
    if (!(error instanceof UnreadableBody)) throw error;
    return [...upload.rejected, upload.rejectionOf(error.row, error)];
  }
  return upload.options.partial ? [] : upload.rejected;
}
