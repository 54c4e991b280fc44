// Strokes of paint, and their text in the setting `paint`.

/** @typedef {[number, number]} Point In whole units from the top left. */
/** @typedef {{tool: string, radius: number, points: Point[]}} Stroke */

// The server refuses a longer text.
export const LONGEST = 4000;

/** @param {Point} point @param {Point} from @param {Point} to */
function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

/**
 * By Ramer, Douglas and Peucker's method.
 * @param {Point[]} points
 * @param {number} tolerance
 * @returns {Point[]}
 */
export function simplified(points, tolerance) {
  if (points.length < 3) return points;
  const ends = [points[0], points[points.length - 1]];
  const distances = points.map((point) => distanceToSegment(point, ends[0], ends[1]));
  const farthest = distances.indexOf(Math.max(...distances));
  if (distances[farthest] <= tolerance) return ends;
  return [...simplified(points.slice(0, farthest + 1), tolerance), ...simplified(points.slice(farthest), tolerance).slice(1)];
}

/** @param {Stroke} stroke */
export const written = ({ tool, radius, points }) => tool + [radius, ...points.flat()].join("_");

/**
 * @param {string} text
 * @returns {Stroke[]}
 */
export function strokesOf(text) {
  return text.split("*").filter(Boolean).map((part) => {
    const [radius, ...numbers] = part.slice(1).split("_").map(Number);
    const points = numbers.flatMap((x, at) => (at % 2 ? [] : [/** @type {Point} */ ([x, numbers[at + 1]])]));
    return { tool: part[0], radius, points };
  });
}
