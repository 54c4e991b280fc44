// The colour bar, and the key to the map's marks.
import { element, find } from "../model/page.js";
import { GOOD, TRAPPED, rounded } from "./movie.js";

/**
 * Round values from 0, at most six.
 * @param {number} top
 */
function ticks(top) {
  const power = 10 ** Math.floor(Math.log10(top / 5));
  const step = power * ([1, 2, 5].find((factor) => top / (factor * power) < 6) ?? 10);
  return Array.from({ length: Math.floor(top / step + 1e-9) + 1 }, (_, at) => at * step);
}

/** @param {number} value */
const short = (value) => (value >= 1e5 || (value > 0 && value < 1e-3) ? Number(rounded(value)).toExponential() : rounded(value));

/** @param {import("./movie.js").Movie} movie @param {import("./palette.js").Palette} palette */
export function showKey({ top, label, kinds, above }, { bare, colour, grass }) {
  const scale = find("#land-scale");
  scale.replaceChildren(...ticks(top).map((value) => element("span", { style: `bottom: ${(100 * value) / top}%` }, [short(value)])));
  scale.style.setProperty("--shades", `${bare}, ${colour}`);
  scale.ariaLabel = `Colour scale, from 0 to ${short(top)}`;
  find("#land").style.setProperty("--grass", grass);
  find("#land-map").ariaLabel = `Map of ${label}`;
  find("#land-label").textContent = label;
  find("#land [data-mark=good]").hidden = !kinds.some((kind) => kind & GOOD);
  find("#land [data-mark=trapped]").hidden = !kinds.some((kind) => kind & TRAPPED);
  find("#land [data-mark=above]").hidden = !above.some(Boolean);
}
