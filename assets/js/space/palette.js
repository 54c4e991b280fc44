// The map's colours. hantadash/web/exports/movie_frames.py has the light ones for files.

/** @typedef {ReturnType<typeof paletteOf>} Palette */

const LIGHT = { bare: "#f6f4ee", ink: "#1b2430", paper: "#ffffff", grass: "#2f6b2b" };
const DARK = { bare: "#10161e", ink: "#f4f6f9", paper: "#10161e", grass: "#58a04c" };

/** @param {string} hex */
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/**
 * The scale runs from bare ground to the population's colour.
 * @param {string} colour
 * @param {boolean} dark
 */
export function paletteOf(colour, dark) {
  const theme = dark ? DARK : LIGHT;
  const [from, to] = [theme.bare, colour].map(channels);
  const levels = Array.from({ length: 256 }, (_, level) => [...from.map((own, at) => Math.round(own + (level / 255) * (to[at] - own))), 255]);
  return { ...theme, colour, pixels: new Uint32Array(Uint8Array.from(levels.flat()).buffer) };
}
