/** A source of uniform numbers in [0, 1). */
export type Random = () => number;

/** A repeatable source: a Weyl sequence through the 32-bit finaliser of MurmurHash3. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed | 0, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Up to `count` distinct indices below `size`, ascending, one from each of `count` equal parts. */
export function spreadIndices(size: number, count: number, random: Random): number[] {
  const parts = Math.max(0, Math.min(size, count));
  return Array.from({ length: parts }, (_, i) => {
    const first = Math.floor((i * size) / parts);
    return first + Math.floor(random() * (Math.floor(((i + 1) * size) / parts) - first));
  });
}

/** `count` indices, ascending, drawn in proportion to `shares` (which sum to 1), one from each of `count` equal parts. */
export function drawIndices(shares: ArrayLike<number>, count: number, random: Random): number[] {
  let [index, passed] = [0, shares[0]];
  return Array.from({ length: count }, (_, i) => {
    for (const target = (i + random()) / count; passed < target && index + 1 < shares.length;)
      passed += shares[++index];
    return index;
  });
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  return items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}
