import type { Access } from "../../core/access/access.ts";
import { requireReach } from "../../core/access/reach.ts";
import type { EvidenceSink } from "../../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../../core/evidence/outage-report.ts";
import { standingReports } from "../../core/evidence/outage-report.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import { type SecondsRun, splitByDay } from "../../core/evidence/seconds.ts";
import { checkCount, LIMITS } from "../../core/limits.ts";
import type { Silence } from "../../core/terms/portion.ts";
import { BlockBuilder } from "./blocks/block-builder.ts";
import type { IdentifiedBlock } from "./blocks/block-rows.ts";
import { identify } from "./blocks/block-rows.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { SECONDS } from "./blocks/seconds-format.ts";
import type { ImportPart } from "./imports.ts";
import { hashOfReport } from "./outages/merge-rule.ts";
import type { SentOutage } from "./outages/sent-outages.ts";
import { nameOfSent } from "./outages/sent-outages.ts";
import type { WideMember } from "./wide/wide-rows.ts";
import { toWideMembers, WIDE } from "./wide/wide-rows.ts";

export interface PackedEvidence {
  access: Access;
  importName: string | undefined;
  portions: Pick<Named, "key" | "whenSilent">[];
  wide: WideMember[];
  blocks: IdentifiedBlock[];
  /** At most one for each portion and id. */
  outages: SentOutage[];
  counts: Pick<ImportPart, "samples" | "seconds" | "outageReports">;
}

interface Named {
  key: string;
  /** The setting that it gets if it is new. */
  whenSilent: Silence;
  /** Its samples, while they are few enough for a wide row. An import's never go there, as they must stay apart. */
  few: Sample[] | null;
}

/** One request's evidence. It is gathered and packed here, and stored by `storeEvidence`. */
export class EvidenceBatch implements EvidenceSink {
  readonly #access: Access;
  readonly #samples = new BlockBuilder(SAMPLES);
  readonly #seconds = new BlockBuilder(SECONDS);
  readonly #importName: string | undefined;
  readonly #outages: SentOutage[] = [];
  #characters = 0;
  #sampleCount = 0;
  #secondCount = 0;
  readonly #portions = new Map<string, Named>();
  #last: Named | undefined;

  constructor(access: Access, importName?: string) {
    this.#access = access;
    this.#importName = importName;
  }

  get portions(): string[] {
    return [...this.#portions.keys()];
  }

  /** Samples, outage reports and seconds. */
  get size(): number {
    return this.#sampleCount + this.#outages.length + this.#secondCount;
  }

  addSample(portion: string, sample: Sample): void {
    const named = this.#admit(portion, "UNKNOWN");
    this.#sampleCount++;
    if (sample.test) this.#addText(sample.test.length);
    if (!named.few) this.#samples.add(portion, sample);
    else if (named.few.push(sample) > WIDE.samplesEach || (sample.test?.length ?? 0) > WIDE.testCharacters) {
      for (const each of named.few) this.#samples.add(portion, each);
      named.few = null;
    }
  }

  addOutage(portion: string, outage: OutageReport): void {
    this.#admit(portion, "AVAILABLE");
    checkCount(
      this.#outages.push({ ...outage, portion, hash: hashOfReport(outage, outage.comment) }),
      LIMITS.outagesPerRequest,
      "outage reports",
    );
    this.#addText(portion.length + outage.id.length + (outage.comment?.length ?? 0));
  }

  addSeconds(portion: string, run: SecondsRun): void {
    this.#admit(portion, "UNKNOWN");
    this.#secondCount += run.seconds;
    checkCount(this.#secondCount, LIMITS.secondsPerRequest, "seconds");
    for (const part of splitByDay(run)) this.#seconds.add(portion, part);
  }

  /** Ends the reading, and gives the evidence in the form in which it is stored. */
  pack(): PackedEvidence {
    const few = this.#portions.values().map(({ key, few }): [string, Sample[]] => [key, few ?? []]);
    const wide = toWideMembers(few, (portion, sample) => this.#samples.add(portion, sample));
    return {
      access: this.#access,
      importName: this.#importName,
      portions: [...this.#portions.values()].map(({ key, whenSilent }) => ({ key, whenSilent })),
      wide,
      blocks: [this.#samples, this.#seconds]
        .values()
        .flatMap((builder) => builder.drain())
        .map((block) => identify(block))
        .toArray(),
      outages: standingReports(this.#outages, nameOfSent),
      counts: { samples: this.#sampleCount, seconds: this.#secondCount, outageReports: this.#outages.length },
    };
  }

  /** Text does not pack, and stands in memory several times over on its way to D1. */
  #addText(characters: number): void {
    this.#characters += characters;
    checkCount(this.#characters, LIMITS.textPerRequest, "characters of text to store");
  }

  #admit(key: string, whenSilent: Silence): Named {
    // Comparing with the row before is quicker than hashing.
    if (this.#last?.key !== key) this.#last = this.#portions.get(key);
    if (this.#last) return this.#last;
    this.#last = { key: requireReach(this.#access, key), whenSilent, few: this.#importName ? null : [] };
    checkCount(this.#portions.set(key, this.#last).size, LIMITS.portionsPerRequest, "portions");
    return this.#last;
  }
}
