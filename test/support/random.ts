/** A small seeded generator, so that a failure can be repeated. */
export function seededRandom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(next() * limit);
  return {
    below,
    chance: (probability: number) => next() < probability,
    pick: <Item>(items: readonly Item[]) => items[below(items.length)],
    times: <Item>(count: number, make: (index: number) => Item) =>
      Array.from({ length: count }, (_, index) => make(index)),
  };
}

export type Random = ReturnType<typeof seededRandom>;
