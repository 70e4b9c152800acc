import { expect, it } from "vitest";
import { isPublicAddress, isPublicUrl } from "../../src/core/events/public-address.ts";

// Nothing here is looked up or connected to. The ranges are those of RFC 6890 and RFC 4291.

it("takes only ordinary addresses of the internet for public", () => {
  const special = `0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.255.0.1 169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8
    192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:10.0.0.1
    64:ff9b::a00:1 2002:a00:1:: 2001::1 2001:db8::1 fc00::1 fd00::1 fe80::1 fec0::1 ff02::1 nonsense`;
  expect(special.split(/\s+/).filter(isPublicAddress)).toEqual([]);
  const ordinary = ["11.0.0.1", "172.15.255.255", "172.32.0.1", "100.128.0.1", "2a00::1"];
  expect(ordinary.filter(isPublicAddress)).toEqual(ordinary);
});

it("sees through other spellings of a private host", () => {
  const isPublic = (host) => isPublicUrl(new URL(`https://${host}/hook`));
  const hidden =
    "2130706433 0x7f.1 0177.0.0.1 127.1 127.0.0.1. [::1] [::ffff:7f00:1] LOCALHOST localhost. a.localhost router nas.local db.internal";
  expect(hidden.split(" ").filter(isPublic)).toEqual([]);
  const ordinary = ["example.com", "hooks.example.com.:8443", "11.0.0.1", "[2a00::1]"];
  expect(ordinary.filter(isPublic)).toEqual(ordinary);
  expect(isPublicUrl(new URL("http://example.com"))).toBe(false);
});
