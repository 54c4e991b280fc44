// A label's words, and the room that they take.

/**
 * @typedef {object} Words
 * @property {string[]} lines
 * @property {number} size Of the type.
 * @property {string} color
 * @property {number} angle 0, or -90 to read upwards.
 * @property {number} width
 * @property {number} height
 */

/** @typedef {Words & {x: number, y: number, kind: string, from?: number[]}} Label `from` is the start of a line that leads to it. */

export const LEADING = 1.15;
const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
pen.font = "100px Arial, Helvetica, sans-serif";

/** @type {(line: string, size: number) => number} */
export const lengthOf = (line, size) => (pen.measureText(line).width * size) / 100;

/** @param {string} text With plotly's line breaks and escapes. */
export const linesOf = (text) =>
  text.split("<br>").map((line) => line.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)).trim()).filter(Boolean);

/** @type {(lines: string[], font: {size: number, color: string}, angle?: number) => Words} */
export function wordsOf(lines, { size, color }, angle = 0) {
  const [along, deep] = [Math.max(...lines.map((line) => lengthOf(line, size))) + 2, lines.length * LEADING * size + 1];
  return { lines, size, color, angle, width: angle ? deep : along, height: angle ? along : deep };
}

/** @type {(text: string, size: number, room: number) => string[]} In at most two lines, cut short if it must be. */
export function wrapped(text, size, room) {
  const [first, ...rest] = text.split(" ");
  let head = first;
  while (rest.length && lengthOf(`${head} ${rest[0]}`, size) <= room) head += ` ${rest.shift()}`;
  return [head, rest.join(" ")].filter(Boolean).map((line) => {
    let cut = line;
    while (cut.length > 2 && lengthOf(cut, size) > room) cut = `${cut.slice(0, -2)}…`;
    return cut;
  });
}
