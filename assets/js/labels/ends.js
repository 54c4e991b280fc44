// Names curves in the margin, each as near to its curve's end as the others allow.
import { pixelsOf, scalesOf } from "./ground.js";
import { linesOf, wordsOf, wrapped } from "./text.js";

/** @typedef {import("./text.js").Label} Label */
/** @typedef {{trace: any, words: import("./text.js").Words}} Name */

// Between the plot and its names, in heights of the type.
const GAP = 0.9;

/**
 * Widens the margin for the names. It depends on no value, so it holds still in a film.
 * @param {{data: any[], layout: any}} figure
 * @returns {Name[]}
 */
export function makeRoom({ data, layout }) {
  const { width, height, margin, font } = layout;
  // Of several small plots, those on the right carry the names.
  const named = data.filter(({ meta, xaxis = "x" }) => meta === "named" && (layout[xaxis.replace("x", "xaxis")].domain?.[1] ?? 1) > 0.9);
  for (const size of [font.size, 0.85 * font.size]) {
    const room = Math.max(5.6 * size, Math.min(0.14 * width, 11 * size));
    const names = named.map((trace) => ({ trace, words: wordsOf(wrapped(linesOf(trace.name).join(" "), size, room), { size, color: trace.line.color }) }));
    if (!names.length || names.reduce((sum, { words }) => sum + words.height, 0) > height - margin.b) continue;
    margin.r = Math.ceil(Math.max(margin.r, ...names.map(({ words }) => words.width + GAP * size + 1)));
    return names;
  }
  return []; // the legend must do
}

/**
 * Neighbours that would collide move as one block, centred on where they want to be.
 * @type {(labels: Label[], bottom: number) => void}
 */
function spread(labels, bottom) {
  /** @type {{members: Label[], top: number, height: number}[]} */
  const blocks = [];
  for (const label of labels) {
    let members = [label];
    for (;;) {
      let [height, sum] = [0, 0];
      for (const member of members) {
        sum += member.y - member.height / 2 - height;
        height += member.height;
      }
      const [top, last] = [Math.max(Math.min(sum / members.length, bottom - height), 0), blocks.at(-1)];
      if (!last || last.top + last.height <= top) {
        blocks.push({ members, top, height });
        break;
      }
      members = [...last.members, ...members];
      blocks.pop();
    }
  }
  for (const block of blocks) {
    let { top } = block;
    for (const member of block.members) {
      member.y = top + member.height / 2;
      top += member.height;
    }
  }
}

/** @type {(names: Name[], layout: any) => Label[]} */
export function atEnds(names, layout) {
  const labels = names.flatMap(({ trace, words }) => {
    if (trace.visible === false) return [];
    const [{ across, up }, points] = [scalesOf(layout, trace), pixelsOf(layout, trace)];
    // A broken line may hold several branches, so its last point need not be the furthest.
    const at = points.reduce((best, [x, y], n) => (x <= across.end + 0.5 && Number.isFinite(y) && (best < 0 || x >= points[best][0]) ? n : best), -1);
    if (at < 0) return [];
    const [[x0, y0], [x1, y1] = [NaN, NaN]] = [points[at], points[at + 1]];
    // In a zoomed plot the curve ends between two of its points.
    const cut = x1 > across.end && Number.isFinite(y1);
    const end = cut ? y0 + ((y1 - y0) * (across.end - x0)) / (x1 - x0) : y0;
    const y = Math.min(Math.max(end, up.end), up.start);
    const reaches = y === end && (cut || x0 > across.end - 2);
    return [{ ...words, kind: "end", x: across.end + GAP * words.size + words.width / 2, y, from: reaches ? [across.end + 1, y] : undefined }];
  });
  labels.sort((a, b) => a.y - b.y);
  spread(labels, layout.height - layout.margin.b + 2);
  return labels;
}
