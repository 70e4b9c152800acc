import ipaddr from "ipaddr.js";

const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");
/** A name without a dot, or one that is kept for a machine or network of one's own. */
const PRIVATE_NAME = /^[^.]*$|\.(localhost|local|localdomain|internal|home\.arpa)$/;

/** Whether an IP address is an ordinary one on the internet. IPv6 addresses that wrap an IPv4 one are not. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  return address.range() === "unicast" && (address.kind() === "ipv4" || address.match(GLOBAL_IPV6));
}

/** Whether a URL is https and its host may be public. What a name resolves to is checked when it is used. */
export function isPublicUrl({ protocol, hostname }: URL): boolean {
  const host = hostname.replace(/^\[|\]$|\.+$/g, "");
  return protocol === "https:" && (ipaddr.isValid(host) ? isPublicAddress(host) : !PRIVATE_NAME.test(host));
}
