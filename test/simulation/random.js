/** Seeded draws (mulberry32). Each part has a stream of its own, so that leaving one step out changes no other. */
export function randomOf(seed, stream = "") {
  let state = seed;
  for (const character of `${stream}.`) state = Math.imul(state ^ (state >>> 15) ^ character.charCodeAt(0), 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const whole = (least, most) => least + Math.floor(next() * (most - least + 1));
  return { next, whole, chance: (share) => next() < share, pick: (items) => items[whole(0, items.length - 1)] };
}
