// Axes as plotly.js lays them out, so that a sketch and its plot coincide.

/**
 * @typedef {object} Scale
 * @property {any} axis Its entry in the layout.
 * @property {number} start The pixel of its low end.
 * @property {number} end
 * @property {(value: number) => number} pixel
 */

/**
 * @param {any} axis
 * @param {number} from The pixel at which the whole plot's low end lies.
 * @param {number} to
 * @returns {Scale}
 */
export function scaleOf(axis, from, to) {
  const [start, end] = (axis.domain ?? [0, 1]).map((/** @type {number} */ part) => from + part * (to - from));
  const [low, high] = axis.range;
  const linear = (/** @type {number} */ value) => start + ((value - low) / (high - low)) * (end - start);
  return { axis, start, end, pixel: axis.type === "log" ? (value) => linear(Math.log10(value)) : linear };
}

/** @param {number} power */
const superscript = (power) => [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("");

/** @param {number} value */
function labelOf(value) {
  const power = Math.floor(Math.log10(Math.abs(value)) + 1e-9);
  if (!value || Math.abs(power) < 4) return String(Number(value.toPrecision(10))).replace("-", "−");
  const lead = Number((value / 10 ** power).toPrecision(6));
  return `${lead === 1 ? "" : `${lead}×`}10${superscript(power)}`;
}

/**
 * @param {Scale} scale
 * @param {number} room The fewest pixels between two ticks.
 * @returns {{value: number, label: string}[]}
 */
export function ticksOf({ axis, start, end }, room) {
  const [low, high] = [Math.min(...axis.range), Math.max(...axis.range)];
  const rough = (high - low) / (axis.nticks ?? Math.min(Math.max(Math.abs(end - start) / room, 4), 9) + 1);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const log = axis.type === "log";
  const step = axis.dtick ?? (log ? Math.ceil(rough) : unit * ([2, 5].find((factor) => factor * unit > rough) ?? 10));
  const ticks = [];
  for (let index = Math.ceil(low / step - 1e-9); index * step <= high + 1e-9 * step && ticks.length < 50; index++) {
    const value = log ? 10 ** (index * step) : index * step;
    ticks.push({ value, label: labelOf(value) });
  }
  return ticks;
}

/**
 * While a slider moves, an axis holds still, so that the curves are seen to grow and shrink. It
 * changes only when they would leave it, or fill too little of it.
 * @param {number[] | undefined} held
 * @param {number[]} wanted
 */
export function steadied(held, wanted) {
  if (!held) return wanted;
  const [span, needed] = [held[1] - held[0], wanted[1] - wanted[0]];
  const fits = wanted[1] <= held[1] + 0.02 * span && wanted[0] >= held[0] - 0.1 * span;
  return fits && needed > 0.25 * span ? held : [wanted[0], wanted[0] + 1.5 * needed];
}
