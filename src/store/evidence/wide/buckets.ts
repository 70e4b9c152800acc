// A wide row holds the portions whose keys' hashes begin alike. A request of more portions uses more bits of the hash,
// so that its rows stay small. A bucket's number is those bits behind a leading 1.

const LEVELS = [0, 2, 4, 6];
const FEWEST_PER_ROW = 64;

/** FNV-1a over UTF-16 units, with MurmurHash3's last step to stir the high bits. Stored rows depend on it. */
export function hashOfKey(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** The bits of the hash by which a request of so many portions is split. */
export function levelFor(portions: number): number {
  return LEVELS.findLast((bits) => portions >> bits >= FEWEST_PER_ROW) ?? 0;
}

export function bucketOf(hash: number, bits: number): number {
  return bits === 0 ? 1 : (1 << bits) | (hash >>> (32 - bits));
}

/** Every bucket that may hold samples of these portions. */
export function bucketsOf(keys: readonly string[]): number[] {
  const finest = new Set(keys.map((key) => bucketOf(hashOfKey(key), Math.max(...LEVELS))));
  return [...new Set([...finest].flatMap((bucket) => LEVELS.map((bits) => bucket >> bits)))];
}
