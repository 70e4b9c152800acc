import { checkEvidenceTime } from "../../core/evidence/sample.ts";
import { checkCount, LIMITS } from "../../core/limits.ts";
import { badInput, quote } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { eachLogLine } from "./log-lines.ts";
import { logPortions } from "./log-portions.ts";
import { type LogLine, type PingLine, readPingLine } from "./ping-lines.ts";
import { PingRun } from "./ping-run.ts";
import { PingSamples } from "./ping-samples.ts";

interface OpenRun {
  run: PingRun;
  target: string;
  address: string;
}

/** Stands for the target on iputils's lines, which name none: they belong to the PING line before them. */
const IPUTILS = "";
const HOW_TO_RUN = "Run ping -D -O, or fping -D with -l or -c.";

/** The output of `ping -D -O` or `fping -D`: a sample for each ping, dated when it was sent. */
export function readPing(body: Body, upload: Upload): void {
  const log = new PingLog(upload);
  let lastRow = 1;
  eachLogLine(body, upload, (text, row, ended) => {
    lastRow = row;
    const line = readPingLine(text);
    // The program may be writing the last line just now.
    if (ended || line.kind !== "strange") upload.row(row, () => log.take(line, text));
  });
  for (const key of log.open.keys()) upload.row(lastRow, () => log.close(key));
  if (upload.accepted > 0 || upload.rejected.length > 0) return;
  throw new UnreadableBody(1, `The log has no ping with a time. ${HOW_TO_RUN}`);
}

/** Sorts a log's lines into runs. */
class PingLog {
  readonly open = new Map<string, OpenRun>();
  readonly #upload: Upload;
  readonly #samples: PingSamples;
  readonly #devices = new Map<string, string>();
  readonly #portionOf: (name: string) => string;

  constructor(upload: Upload) {
    this.#upload = upload;
    this.#samples = new PingSamples(upload);
    this.#portionOf = logPortions(upload);
  }

  take(line: LogLine, text: string): void {
    if ("seq" in line) this.#addPing(line);
    else if (line.kind === "header") {
      this.#begin(IPUTILS, line.target, line.address).run.headed = true;
      if (line.device) this.#checkDevice(line.target, line.device);
    } else if (line.kind === "unsent") this.#samples.count("RUNS_UNDATED");
    else if (line.kind === "summary") {
      const key = line.target ?? IPUTILS;
      (this.open.get(key) ?? this.#begin(key)).run.summary = line;
      this.close(key);
    } else if (line.kind === "unstamped") {
      throw this.#unreadable(`${quote(text)} does not start with [seconds since 1970], which -D adds. ${HOW_TO_RUN}`);
    } else if (line.kind === "strange") {
      // It may have been a reply, which must not count as lost when it is left out.
      for (const { run } of this.open.values()) run.linesMayBeMissing = true;
      throw badInput([], `${quote(text)} is no line of ping or fping. If it is a translation, run ping with LC_ALL=C.`);
    }
  }

  close(key: string): void {
    const open = this.open.get(key);
    this.open.delete(key);
    if (open?.run.seqs.length) this.#samples.add(this.#portionOf(open.target), open.run);
    else if (open?.run.summary?.sent) this.#samples.count("RUNS_UNDATED");
  }

  #begin(key: string, target = key, address = ""): OpenRun {
    this.close(key);
    const open = { run: new PingRun(key === IPUTILS ? "ping" : "fping"), target, address };
    checkCount(this.open.set(key, open).size, LIMITS.portionsPerRequest, "targets");
    return open;
  }

  /** With -I, each interface is another way to the target, such as a second uplink. */
  #checkDevice(target: string, device: string): void {
    const before = this.#devices.get(target) ?? device;
    this.#devices.set(target, device);
    if (before === device) return;
    const reason = `Pings to ${quote(target)} by ${quote(before)} and by ${quote(device)} were read as one portion.`;
    this.#upload.note("PORTIONS_MERGED", `${reason} Give each interface a file of its own, with portion=KEY.`);
  }

  #addPing(line: PingLine): void {
    checkEvidenceTime("time", line.stamp, this.#upload.now);
    const key = line.target ?? IPUTILS;
    const open = this.open.get(key) ?? this.#begin(key);
    if (line.from) this.#checkReplier(open, line.from);
    const verdict = open.run.add(line);
    if (verdict === "added") return;
    if (verdict === "count went back" && open.run.headed) throw this.#mixed(`icmp_seq goes back to ${line.seq}`);
    this.#begin(key, open.target, open.address).run.add(line);
  }

  /** `from` is an address, or a name with the address in brackets. A log without its PING line is named by it. */
  #checkReplier(open: OpenRun, from: string): void {
    if (from === open.address) return;
    const [name = "", address = name] = from.split(/ \(|\)/);
    open.target ||= name;
    open.address ||= address;
    // The interface of a link-local address is written on some lines only.
    if (address.split("%")[0] === open.address.split("%")[0]) return;
    throw this.#mixed(`${quote(address)} replies in a run to ${quote(open.address)}`);
  }

  #mixed(sign: string): UnreadableBody {
    return this.#unreadable(
      `${sign}, so several runs seem to be mixed, and a loss does not say whose it is. ` +
        "Give each ping a file of its own, or use fping.",
    );
  }

  #unreadable(reason: string): UnreadableBody {
    return new UnreadableBody(this.#upload.currentRow, reason);
  }
}
