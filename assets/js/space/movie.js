// Unpacks the movie that hantadash/figures/space.py makes.

/**
 * @typedef {object} Packed
 * @property {[number, number]} shape Rows and columns. A line has one row.
 * @property {number} side The land's width and height, in units of length.
 * @property {number[]} t
 * @property {number} horizon
 * @property {string} unit
 * @property {string} label
 * @property {number} top The population that a level of 255 stands for.
 * @property {string} colour
 * @property {string} frames
 * @property {string} ground
 * @property {number[]} above For each frame, a bit for each kind of ground above the critical capacity.
 * @property {[number, number]} probe
 * @property {boolean} complete
 */

/** @typedef {Packed & {levels: Uint8Array, kinds: Uint8Array}} Movie */

// The bits of a kind of ground.
export const [GOOD, TRAPPED] = [1, 2];

/** @param {string} text */
async function inflated(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * @param {Packed} packed
 * @returns {Promise<Movie>}
 */
export async function unpacked(packed) {
  const [levels, kinds] = await Promise.all([inflated(packed.frames), inflated(packed.ground)]);
  for (let at = kinds.length; at < levels.length; at++) levels[at] += levels[at - kinds.length];
  return { ...packed, levels, kinds };
}

/** @param {Movie} movie @param {number} time */
export function frameAt({ t }, time) {
  const after = t.findIndex((own) => own >= time);
  if (after < 0) return t.length - 1;
  return after > 0 && time - t[after - 1] < t[after] - time ? after - 1 : after;
}

/** @param {number} value */
export const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));
