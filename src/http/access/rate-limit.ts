import { Refusal } from "../../core/refusal.ts";

/** For requests without a valid key. Cloudflare or the local gateway sets the address, and a client cannot. */
export async function checkRate(limiter: RateLimit | undefined, address: string | undefined): Promise<void> {
  if (!limiter || !address || (await limiter.limit({ key: networkOf(address) })).success) return;
  throw new Refusal(
    "RATE_LIMITED",
    "Too many requests without a valid key from this address. Wait a minute, or send a key.",
  );
}

/** One IPv6 host commonly has a whole /64 to choose from. */
function networkOf(address: string): string {
  if (address.includes(".")) return address;
  const [head = [], tail = []] = address.split("::").map((half) => (half ? half.split(":") : []));
  const zeros = new Array<string>(Math.max(0, 8 - head.length - tail.length)).fill("0");
  return [...head, ...zeros, ...tail].slice(0, 4).join(":");
}
