import type { OutageReport } from "./outage-report.ts";
import type { Sample } from "./sample.ts";
import type { SecondsRun } from "./seconds.ts";

/** Where readers put what they have read and checked. */
export interface EvidenceSink {
  addSample(portion: string, sample: Sample): void;
  addOutage(portion: string, outage: OutageReport): void;
  addSeconds(portion: string, run: SecondsRun): void;
}
