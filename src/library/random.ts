/** MurmurHash3's finaliser: a bijection of 32-bit words in which each bit affects all others. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

function hash(seed: number, instance: number, parameter: number, stream: number): number {
  let word = mix(stream + 0x9e3779b9);
  word = mix(word ^ seed);
  word = mix(word ^ Math.floor(seed / 2 ** 32));
  word = mix(word ^ parameter);
  return mix(mix(word ^ instance) + word) >>> 0;
}

/**
 * A draw from [0, 1) that depends on its arguments alone, so that an instance is the same in any shard and
 * in any order. Saved links and datasets rely on these very numbers.
 */
export function uniform(seed: number, instance: number, parameter: number, stream: number = 0): number {
  const high = hash(seed, instance, parameter, 2 * stream) >>> 5;
  const low = hash(seed, instance, parameter, 2 * stream + 1) >>> 6;
  return (high * 2 ** 26 + low) / 2 ** 53;
}

/** A standard normal draw, by Box and Muller's method. It uses up `stream` and the next. */
export function normal(seed: number, instance: number, parameter: number, stream: number = 0): number {
  const radius = Math.sqrt(-2 * Math.log(1 - uniform(seed, instance, parameter, stream)));
  return radius * Math.cos(2 * Math.PI * uniform(seed, instance, parameter, stream + 1));
}
