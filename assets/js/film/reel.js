// Unpacks a part of a film. hantadash/figures/shared/film_encoding.py packs it, and describes the format.

/**
 * What one panel, or the verdict, shows at some stops of a slider.
 * @typedef {object} Scene
 * @property {number[]} stops
 * @property {boolean} exact Whether it may be shown only at those very stops.
 * @property {any} value A template, in which `each` and `reel` stand for what differs by stop.
 */

/**
 * @typedef {object} Reel
 * @property {number} offset
 * @property {number[]} shape Stops first.
 * @property {number[]} units What one step of each stop's integers is worth.
 * @property {boolean} log
 * @property {Int16Array} levels
 */

/** @typedef {{scenes: Record<string, Scene>, reels: Reel[], bytes: number}} Part */

const GAP = -32768;

/** @param {string} text */
export const bytesOf = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

/**
 * Undoes the differences along both axes. Int16Array wraps round, as the packing did.
 * @param {Uint8Array} bytes
 * @param {Reel} reel
 */
function levelsOf(bytes, { offset, shape }) {
  const count = shape.reduce((a, b) => a * b);
  const [width, levels] = [count / shape[0], new Int16Array(count)];
  for (let at = 0; at < count; at++) {
    const folded = bytes[offset + at] | (bytes[offset + count + at] << 8);
    levels[at] = ((folded >>> 1) ^ -(folded & 1)) + (at % width ? levels[at - 1] : 0);
  }
  for (let at = width; at < count; at++) levels[at] += levels[at - width];
  return levels;
}

/**
 * @param {string} text
 * @returns {Promise<Part>}
 */
export async function unpack(text) {
  const stream = new Blob([bytesOf(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf(0);
  /** @type {Part} */
  const part = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  for (const reel of part.reels) reel.levels = levelsOf(bytes.subarray(end + 1), reel);
  return { ...part, bytes: bytes.length };
}

/**
 * @param {Reel} reel
 * @param {number} at
 */
function valuesAt({ levels, shape, units, log }, at) {
  const width = levels.length / shape[0];
  const values = new Float64Array(width);
  for (let point = 0; point < width; point++) {
    const level = levels[at * width + point];
    values[point] = level === GAP ? NaN : log ? 10 ** (level * units[at]) : level * units[at];
  }
  if (shape.length < 3) return values;
  return Array.from({ length: shape[1] }, (_, row) => values.subarray(row * shape[2], (row + 1) * shape[2]));
}

/**
 * @param {any} template
 * @param {Reel[]} reels
 * @param {number} at
 * @returns {any}
 */
export function filled(template, reels, at) {
  if (template === null || typeof template !== "object") return template;
  if (Array.isArray(template)) return template.map((item) => filled(item, reels, at));
  if ("each" in template) return template.each[at];
  if ("reel" in template) return valuesAt(reels[template.reel], at);
  return Object.fromEntries(Object.entries(template).map(([key, item]) => [key, filled(item, reels, at)]));
}

/**
 * What each scene shows at a stop, or null if the part has no such stop.
 * @param {Part} part
 * @param {number} stop
 * @returns {Record<string, any> | null}
 */
export function frameAt({ scenes, reels }, stop) {
  if (!scenes.verdict?.stops.includes(stop)) return null;
  const entries = Object.entries(scenes).flatMap(([name, { stops, exact, value }]) => {
    const distances = stops.map((other) => Math.abs(other - stop));
    const nearest = Math.min(...distances);
    return exact && nearest ? [] : [[name, filled(value, reels, distances.indexOf(nearest))]];
  });
  /** @type {Record<string, any>} */
  const frame = {};
  // A panel's picture and its marker are scenes of their own, as in "map" and "map.marks".
  for (const [name, value] of entries) {
    const [panel, member = "content"] = name.split(".");
    (frame[panel] ??= {})[member] = value;
  }
  return frame;
}
