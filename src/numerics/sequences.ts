/** 0, 1, …, count − 1. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** `count` evenly spaced values, with both ends exact. */
export function linspace(first: number, last: number, count: number): number[] {
  return range(count).map((i) =>
    i === count - 1 && i > 0 ? last : first + ((last - first) * i) / Math.max(1, count - 1),
  );
}

/** The index of the first largest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** The items of each key, with keys in order of first appearance. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Consecutive runs of at most `size` items. */
export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return range(Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));
}

/** `count` values in a geometric series, with both ends exact. */
export function logspace(first: number, last: number, count: number): number[] {
  return linspace(0, 1, count).map((share) => (share === 1 ? last : first * (last / first) ** share));
}

/** The distinct values, in rising order. */
export const ascending = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);
