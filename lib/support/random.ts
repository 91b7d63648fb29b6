/** A repeatable stream of choices, in integer arithmetic so that it is the same on every machine. */
export interface Random {
  /** A whole number from 0 up to, but not including, `count`, which is at most 2^31. */
  below(count: number): number;
  pick<T>(choices: ArrayLike<T>): T;
  /** Reorders a list in place, and returns it. */
  shuffle<List extends { [index: number]: unknown; length: number }>(list: List): List;
}

const GOLDEN_STEP = 0x9e3779b9;

/** MurmurHash3's last step: each bit of the word changes about half of the 32 that come out. */
export function mixBits(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function randomFrom(seed: string): Random {
  let state = GOLDEN_STEP;
  for (let at = 0; at < seed.length; at++) state = mixBits(state + seed.charCodeAt(at));

  function below(count: number): number {
    // Words past the last whole multiple of the count would favour the low numbers.
    const usable = 2 ** 32 - (2 ** 32 % count);
    for (;;) {
      state = (state + GOLDEN_STEP) >>> 0;
      const word = mixBits(state);
      if (word < usable) return word % count;
    }
  }

  return {
    below,
    pick: (choices) => choices[below(choices.length)],
    shuffle(list) {
      for (let last = list.length - 1; last > 0; last--) {
        const other = below(last + 1);
        const held = list[last];
        list[last] = list[other];
        list[other] = held;
      }
      return list;
    },
  };
}
