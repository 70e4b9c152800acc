import { lookup } from "node:dns/promises";
import { errorCode } from "../../failure.ts";
import type { Addresses } from "./attempt.ts";
import { OwnFault } from "./attempt.ts";

interface Name {
  addresses?: Addresses;
  trouble?: string;
  asking?: Promise<void>;
}

const names = new Map<string, Name>();

/**
 * A host's addresses: fresh if they come in time, else the last known. So a name server that is down is no outage, and
 * one that lies beyond a broken link does not hide it. A name that has never been found throws an `OwnFault`.
 */
export async function addressesOf(host: string, timeoutMs: number): Promise<Addresses> {
  const name = names.get(host) ?? {};
  names.set(host, name);
  name.asking ??= refresh(host, name);
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    timer = setTimeout(resolve, timeoutMs);
    name.asking?.then(resolve);
  });
  clearTimeout(timer);
  if (name.addresses) return name.addresses;
  throw new OwnFault(`The name ${host} was not found (${name.trouble ?? "no answer in time"}).`);
}

async function refresh(host: string, name: Name): Promise<void> {
  await lookup(host, { all: true }).then(
    ([first, ...others]) => {
      if (first) name.addresses = [first, ...others];
    },
    (error) => {
      name.trouble = errorCode(error);
    },
  );
  name.asking = undefined;
}
