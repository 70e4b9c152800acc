import type { Sample } from "./sample.ts";

/** Where readers put what they have read and checked. */
export interface EvidenceSink {
  addSample(portion: string, sample: Sample): void;
}
