import { normaliseKey } from "../../core/key.ts";
import { quote } from "../../core/refusal.ts";
import { Failure } from "../failure.ts";

export interface Target {
  key: string;
  url: URL;
  /** A name, or an address without brackets. */
  host: string;
}

const FORMS = "tcp://HOST:PORT, http://…, https://… or icmp://HOST";

/** The key and the address in KEY=TARGET. A key may hold an equals sign, and so may an address. */
export function splitPair(pair: string): [key: string, address: string] {
  const [, key, address] = /^(.*?)=([a-z]+:\/\/.*)$/is.exec(pair) ?? [];
  if (key !== undefined && address) return [key, address];
  throw new Failure(`${quote(hidePassword(pair))} is not KEY=TARGET, where the target is ${FORMS}.`);
}

export function readTargets(pairs: readonly [key: string, address: string][]): Target[] {
  if (pairs.length === 0)
    throw new Failure("There is no target. Give one such as uplink=icmp://192.0.2.1, or --config.");
  const targets = new Map<string, Target>();
  for (const [given, address] of pairs) {
    const key = normaliseKey("key", given);
    if (targets.has(key)) throw new Failure(`The key ${quote(key)} is given twice. Each target needs its own.`);
    const url = URL.parse(address);
    if (!url || !isWhole(url)) throw new Failure(`${key}: ${quote(hidePassword(address))} is not ${FORMS}.`);
    targets.set(key, { key, url, host: url.hostname.replace(/^\[|\]$/g, "") });
  }
  return [...targets.values()];
}

function isWhole({ protocol, hostname, port, username, pathname, search, hash }: URL): boolean {
  if (port === "0") return false;
  if (protocol === "http:" || protocol === "https:") return true;
  const isBare = hostname !== "" && !username && !search && !hash && pathname.length <= 1;
  return isBare && protocol === (port ? "tcp:" : "icmp:");
}

function hidePassword(text: string): string {
  return text.replace(/(?<=\/\/)[^/]*@/, "…@");
}
