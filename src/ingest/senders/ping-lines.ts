import { SECOND_MS } from "../../core/units.ts";

/** What a line says of one ping. iputils prints "waiting" as it sends the next, and fping "timeout" as it gives up. */
export type Outcome = "reply" | "waiting" | "timeout" | "error";

export interface PingLine {
  kind: Outcome;
  /** When the line was printed. */
  stamp: number;
  seq: number;
  roundTripMs: number;
  /** Only fping names the target on each line. */
  target: string | undefined;
  /** Who replied, as iputils writes it. */
  from: string | undefined;
}

export type LogLine =
  | PingLine
  | { kind: "header"; target: string; address: string; device: string | undefined }
  | { kind: "summary"; target: string | undefined; sent: number; lastedMs: number | undefined }
  | { kind: "unsent" | "unstamped" | "strange" | "other" };

const STAMP = /^\[(\d+(?:[.,]\d+)?)\] ?/;

/** What may follow a stamp. The first match stands. */
const STAMPED_LINES: [Outcome | "other", RegExp][] = [
  ["other", /\((DUP|BAD CHECKSUM)!\)|icmp_seq=\d+ Redirect|: duplicate for /],
  ["reply", /^\d+ bytes from (?<from>.+?): icmp_[sr]eq=(?<seq>\d+)(?:.* time[=<](?<ms>\d+(?:[.,]\d+)?) ?ms)?/],
  ["waiting", /^no answer yet for icmp_seq=(?<seq>\d+)$/],
  ["error", /^From .+ icmp_seq=(?<seq>\d+) /],
  ["reply", /^(?<target>\S+(?: \(\S+\))?) +: \[(?<seq>\d{1,10})\], \d+ bytes, (?<ms>\d+(?:\.\d+)?) ms/],
  ["timeout", /^(?<target>\S+(?: \(\S+\))?) +: \[(?<seq>\d{1,10})\], timed out/],
];

const HEADER = /^PING (?<target>[^\s(]+) ?\((?:[^\s(]+ \()?(?<address>[^\s()]+)\)/;
const SUMMARIES = [
  /^(?<sent>\d+) packets transmitted(?:.*, time (?<ms>\d+) ?ms)?/,
  /^(?<target>\S+(?: \(\S+\))?) +: xmt\/rcv\/%\w+ = (?<sent>\d+)\//,
];
const UNSENT = /^(ping6?: )?connect: |^ping6?: .*(name resolution|not known|unknown host)/;
const OF_A_PING = /icmp_[sr]eq[= ]\d|: \[\d+\], /;

/** What one line of iputils's ping or of fping says. */
export function readPingLine(line: string): LogLine {
  const [prefix, seconds] = STAMP.exec(line) ?? [];
  if (!prefix || !seconds) return readUnstamped(line);
  const rest = line.slice(prefix.length);
  for (const [kind, pattern] of STAMPED_LINES) {
    const match = pattern.exec(rest);
    if (!match) continue;
    if (kind === "other") return { kind };
    const { seq, ms = "0", target, from } = match.groups ?? {};
    return { kind, stamp: decimal(seconds) * SECOND_MS, seq: Number(seq), roundTripMs: decimal(ms), target, from };
  }
  return { kind: "strange" };
}

function readUnstamped(line: string): LogLine {
  const { target, address } = HEADER.exec(line)?.groups ?? {};
  if (target && address) return { kind: "header", target, address, device: / from \S+ (\S+): /.exec(line)?.[1] };
  for (const pattern of SUMMARIES) {
    const { target, sent, ms } = pattern.exec(line)?.groups ?? {};
    if (sent) return { kind: "summary", target, sent: Number(sent), lastedMs: ms ? Number(ms) : undefined };
  }
  return { kind: UNSENT.test(line) ? "unsent" : OF_A_PING.test(line) ? "unstamped" : "other" };
}

const decimal = (text: string) => Number(text.replace(",", "."));
