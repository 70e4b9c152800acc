import { lookup } from "node:dns";
import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import type { LookupFunction } from "node:net";
import { DELIVERY_TIMEOUT_MS, UNREACHABLE_STATUS } from "../core/events/delivery.ts";
import { isPublicAddress, isPublicUrl } from "../core/events/public-address.ts";
import { SECOND_MS } from "../core/units.ts";

/** A request as the Worker made it. */
export interface Outgoing {
  url: string;
  method: string;
  headers: Iterable<[string, string]>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** Fails unless every address of the name is public. The connection uses this very answer, so it cannot change between. */
export const lookupPublic: LookupFunction = (name, options, done) => {
  lookup(name, { ...options, all: true }, (error, found) => {
    const first = found?.[0];
    if (error || !first || !found.every(({ address }) => isPublicAddress(address))) {
      done(error ?? new Error("The name has an address that is not public."), []);
    } else done(null, options.all ? found : first.address, first.family);
  });
};

/** Makes a request for the Worker, which Miniflare would let reach any address. Only the answer's status goes back. */
export async function relayRequest(outgoing: Outgoing, allowsPrivate: boolean): Promise<number> {
  const url = new URL(outgoing.url);
  // Node looks up no address that is written out.
  if (!allowsPrivate && !isPublicUrl(url)) return UNREACHABLE_STATUS;
  const body = Buffer.from(await outgoing.arrayBuffer());
  const headers = [...outgoing.headers].filter(([name]) => /^(content-type|user-agent|webhook-.*)$/.test(name));
  const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, {
    method: outgoing.method,
    headers: Object.fromEntries(headers),
    lookup: allowsPrivate ? lookup : lookupPublic,
    // A kept connection might be closed by the receiver just as it is used, which would count as a failed attempt.
    agent: false,
    // The Worker gives up first, and so can tell that it timed out.
    signal: AbortSignal.timeout(DELIVERY_TIMEOUT_MS + SECOND_MS),
  });
  try {
    const [answer] = (await once(request.on("error", () => {}).end(body), "response")) as [IncomingMessage];
    const status = answer.statusCode ?? 0;
    return status >= 200 && status <= 599 ? status : UNREACHABLE_STATUS;
  } catch {
    return UNREACHABLE_STATUS;
  } finally {
    request.destroy();
  }
}
