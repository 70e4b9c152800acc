import type { Body } from "./files/text.ts";
import type { Reading } from "./reading.ts";
import { readSamples } from "./samples.ts";

export interface Format {
  read(body: Body, reading: Reading): void | Promise<void>;
  /** Monitoring systems do not resend what is refused, so from them we keep what we can read. */
  alwaysPartial: boolean;
}

/** Each is served as POST /webhooks/<name>. */
export const FORMATS = new Map<string, Format>([["samples", { read: readSamples, alwaysPartial: false }]]);
