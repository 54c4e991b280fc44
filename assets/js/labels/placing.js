// Finds a clear place for each label within a plot: those of points, regions, spans and bands.
import { between, overlap, pixelsOf, scalesOf } from "./ground.js";
import { linesOf, wordsOf } from "./text.js";

/** @typedef {import("./ground.js").Box} Box */
/** @typedef {import("./text.js").Label} Label */

/**
 * @typedef {object} Wish
 * @property {string} kind
 * @property {import("./text.js").Words[]} wordings The best first.
 * @property {Box} within
 * @property {(words: import("./text.js").Words) => number[][]} places Each with its x, its y and what it costs to go there.
 * @property {number[]} [home] A pixel of the region that it names.
 */

// Costs are in pixels of distance from the best place.
const SHORTER = 70;
const ASTRAY = 300;
const CROSSED = 8;
// A label keeps its place until another is better by this much, so that it does not flit in a film.
const HABIT = 8;
const TURNS = [-1, -3, 1, 3, -2, 0, 4, 2].map((eighth) => [Math.cos, Math.sin].map((part) => Math.round(part((eighth * Math.PI) / 4))));

/** @type {(layout: any) => Box} */
function frameOf(layout) {
  const { across, up } = scalesOf(layout);
  return between(across.start, across.end, up.end, up.start);
}

/** @type {(box: Box, x: number, y: number) => boolean} */
const holds = (box, x, y) => overlap(box, { x, y, width: 1, height: 1 });

/** @type {(layout: any, trace: any) => Wish[]} */
export function ofPoints(layout, trace) {
  const within = frameOf(layout);
  return pixelsOf(layout, trace).flatMap(([x, y], at) => {
    if (!trace.text[at] || trace.visible === false || !holds(within, x, y)) return [];
    const reach = 0.65 * trace.marker.size + 2;
    /** @type {Wish["places"]} */
    const places = ({ width, height }) =>
      [0, 5, 11, 18, 28].flatMap((more) =>
        TURNS.map(([right, down], turn) => [x + right * (width / 2 + (down ? 0.3 : 1) * reach + more), y + down * (height / 2 + reach + more), 3 * more + turn]),
      );
    return [{ kind: "point", wordings: [wordsOf(linesOf(trace.text[at]), layout.font)], within, places }];
  });
}

/** @type {(layout: any, note: any) => import("./text.js").Words[]} A name, and then its code alone. */
function wordingsOf(layout, { text, font, textangle }) {
  const [own, code] = [{ ...layout.font, ...font }, /\((E\d[^)]*)\)$/.exec(text)?.[1]];
  return [wordsOf(linesOf(text), own, textangle), ...(code ? [wordsOf([code], own)] : [])];
}

/** @type {(layout: any, note: any) => Wish[]} */
export function ofRegion(layout, note) {
  const [{ across, up }, within] = [scalesOf(layout), frameOf(layout)];
  const [x, y] = [across.pixel(note.x), up.pixel(note.y)];
  const around = [4, 9, 15, 22, 30, 40, 55, 75].flatMap((far) => TURNS.map(([right, down]) => [x + right * far, y + down * far, far * Math.hypot(right, down)]));
  return holds(within, x, y) ? [{ kind: "region", wordings: wordingsOf(layout, note), within, places: () => [[x, y, 0], ...around], home: [x, y] }] : [];
}

/** @type {(layout: any, note: any) => Wish[]} The name of a band along the top, which must fit in it. */
export function ofBand(layout, note) {
  const { across, up } = scalesOf(layout);
  const band = layout.shapes.find((/** @type {any} */ { type, x0, x1 }) => type === "rect" && x0 <= note.x && note.x <= x1);
  if (!band) return [];
  const within = between(Math.max(across.pixel(band.x0), across.start), Math.min(across.pixel(band.x1), across.end), 0, up.start);
  const y = up.start + note.y * (up.end - up.start);
  return [{ kind: "region", wordings: wordingsOf(layout, note), within, places: () => [[within.x, y, 0]] }];
}

/** @type {(layout: any, shape: any) => Wish[]} */
export function ofSpan(layout, { x0, x1, label }) {
  const [{ across, up }, within] = [scalesOf(layout), frameOf(layout)];
  const [left, right] = [Math.max(across.pixel(x0), across.start), Math.min(across.pixel(x1), across.end)];
  /** @type {Wish["places"]} */
  const places = ({ width, height }) => {
    const xs = [left + width / 2, (left + right) / 2, right - width / 2];
    const rows = Array.from({ length: 16 }, (_, row) => up.end + height / 2 + 1 + (row * (within.height - height - 2)) / 15);
    return rows.flatMap((y, row) => xs.map((x, column) => [x, y, 2 * row + column]));
  };
  const words = wordsOf(linesOf(label.text), { ...layout.font, ...label.font });
  // Two names side by side must not read as one.
  return left < right ? [{ kind: "span", wordings: [{ ...words, width: words.width + words.size }], within, places }] : [];
}

/**
 * A label for which there is no room is left out.
 * @param {Wish[]} wishes
 * @param {import("./ground.js").Ground} ground
 * @param {Box[]} markers Besides the figure's own.
 * @param {Map<string, number>} habits Which place each label last took. It is brought up to date.
 */
export function placed(wishes, ground, markers, habits) {
  const taken = [...ground.markers, ...markers];
  return wishes.flatMap(({ kind, wordings, within, places, home }) => {
    const [key, region] = [wordings[0].lines.join(), home && ground.regionAt?.(home[0], home[1])];
    /** @type {Label[]} */
    let best = [];
    let [least, chosen] = [Infinity, -1];
    for (const [rank, words] of wordings.entries()) {
      const { width, height } = words;
      const [slackX, slackY] = [(within.width - width) / 2, (within.height - height) / 2];
      if (slackX < 0 || slackY < 0) continue;
      for (const [at, [wantedX, wantedY, far]] of places(words).entries()) {
        let cost = far + SHORTER * rank - (habits.get(key) === at ? HABIT : 0);
        if (cost >= least) continue;
        const x = Math.min(Math.max(wantedX, within.x - slackX), within.x + slackX);
        const y = Math.min(Math.max(wantedY, within.y - slackY), within.y + slackY);
        const box = { x, y, width, height };
        if (taken.some((other) => overlap(box, other))) continue;
        cost += (home ? 0.3 : CROSSED) * ground.inkIn(box) + (region === undefined ? 0 : ASTRAY * ground.astray(box, region));
        if (cost < least) [least, chosen, best] = [cost, at, [{ ...words, kind, x, y }]];
      }
    }
    habits.set(key, chosen);
    taken.push(...best);
    return best;
  });
}
