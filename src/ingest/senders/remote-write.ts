import { hash } from "node:crypto";
import { checkEvidenceTime } from "../../core/evidence/sample.ts";
import { checkCount, LIMITS } from "../../core/limits.ts";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { dayOf } from "../../core/time/instants.ts";
import { unsettled } from "../advice.ts";
import { unsnappy } from "../containers/snappy.ts";
import type { Body } from "../containers/text.ts";
import type { Upload } from "../upload.ts";
import { suggestStates } from "../values/states.ts";
import { portionOfLabels } from "./message.ts";
import { stateOfPoint } from "./prometheus.ts";
import type { Point, Series } from "./write-request.ts";
import { eachSeries } from "./write-request.ts";

const DEFAULT_METRIC = "probe_success";
const MESSAGE = "prometheus.WriteRequest";

/** Why a request with these headers is of another protocol, if it is. Version 2.0 would seem to hold no series. */
export function otherProtocol(headers: Headers): string | undefined {
  const [, message = MESSAGE] = /;\s*proto="?([^";\s]*)/i.exec(headers.get("Content-Type") ?? "") ?? [];
  const encoding = headers.get("Content-Encoding")?.toLowerCase() ?? "snappy";
  if (message === MESSAGE && encoding === "snappy") return undefined;
  return `This takes remote write 1.0, which is ${MESSAGE} in snappy, and not ${quote(message)} in ${quote(encoding)}.`;
}

/**
 * Prometheus remote write 1.0. A sender drops a batch that is refused, so a series or a point that cannot be stored is
 * left out alone, even if it is beyond the key's prefix or a limit.
 */
export function readRemoteWrite(body: Body, upload: Upload): void {
  const { metric = DEFAULT_METRIC } = upload.options;
  const batch = new Batch(upload);
  let others = 0;
  eachSeries(unsnappy(body, upload.limits.unzippedBytes), (series) => {
    upload.currentRow++;
    batch.orLeaveOut(() => {
      const labels = series.labels();
      if (labels.__name__ === metric) batch.addSeries(labels, series);
      else others++;
    });
  });
  if (others > 0) upload.note("OTHER_METRICS", `Series passed over as not ${quote(metric)}: ${others}.`);
  if (batch.faults > upload.rejected.length) {
    upload.note("MORE_REJECTED", `Only the first ${upload.rejected.length} faults are listed.`);
  }
}

/** What a request has stored so far. It keeps within the limits that would otherwise refuse all of it. */
class Batch {
  faults = 0;
  readonly #upload: Upload;
  /** For each portion, a hash of its first series' labels. */
  readonly #portions = new Map<string, string>();
  readonly #days = new Set<string>();

  constructor(upload: Upload) {
    this.#upload = upload;
  }

  /** Faults are slow, so after as many as a request may have rows, the rest goes unread. */
  orLeaveOut(read: () => void): void {
    const upload = this.#upload;
    if (this.faults >= upload.limits.rows) return;
    try {
      read();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (++this.faults <= LIMITS.listedRejections) upload.rejected.push(upload.rejectionOf(upload.currentRow, error));
    }
  }

  addSeries(labels: Record<string, string>, series: Series): void {
    const portion = portionOfLabels(labels, this.#upload);
    const identity = hash("sha1", JSON.stringify(labels), "base64");
    if ((this.#portions.get(portion) ?? identity) !== identity) {
      this.#upload.note(
        "SERIES_MERGED",
        `Several series are for ${quote(portion)}. Each point holds until the next of any.`,
      );
    }
    series.eachPoint((point) => this.orLeaveOut(() => this.#addPoint(portion, identity, point)));
  }

  #addPoint(portion: string, identity: string, { time, value }: Point): void {
    const upload = this.#upload;
    const { holdMs = 0, states } = upload.options;
    if (time === 0) throw badInput("timestamp", "this is missing.");
    const day = `${dayOf(checkEvidenceTime("timestamp", time, upload.now))} ${portion}`;
    const isNew = !this.#portions.has(portion);
    checkCount(upload.accepted + 1, upload.limits.rows, "points");
    if (isNew) checkCount(this.#portions.size + 1, LIMITS.portionsPerRequest, "portions");
    if (!this.#days.has(day))
      checkCount(this.#days.size + 1, LIMITS.blocksPerRequest, "days, added up over its portions");

    // A stale mark is a NaN. A value without a meaning is unknown too, or the state before it would hold on.
    const state = stateOfPoint(String(value), states);
    upload.addSample(portion, { time, state: state ?? "UNKNOWN", holdMs, test: null });
    if (isNew) this.#portions.set(portion, identity);
    this.#days.add(day);
    if (state) return;
    throw unsettled("value", `${value} is not 1, 0 or NaN, so it was stored as unknown.`, [
      suggestStates([String(value)], states),
    ]);
  }
}
