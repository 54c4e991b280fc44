// Draws a plotly figure on a canvas: fast enough for every animation frame, and without plotly.js.
// It knows the parts that figures marked `meta.sketch` use, and no more.
import { bytesOf } from "./reel.js";
import { scaleOf, ticksOf } from "./scales.js";

/** @typedef {import("./scales.js").Scale} Scale */
/** @typedef {CanvasRenderingContext2D} Pen */

/** @type {Record<string, any>} */
const TYPES = { f4: Float32Array, f8: Float64Array, u1: Uint8Array };
/** @type {Record<string, number[]>} */
const DASHES = { dot: [1, 1], dash: [3, 3], dashdot: [3, 1, 1, 1] };
/** @type {Record<string, number[][]>} Corners, in radii. */
const OUTLINES = {
  square: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  diamond: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
  "triangle-up": [[-1.15, 0.5], [1.15, 0.5], [0, -1]],
  x: [[0, 0.57], [0.57, 1.13], [1.13, 0.57], [0.57, 0], [1.13, -0.57], [0.57, -1.13], [0, -0.57], [-0.57, -1.13], [-1.13, -0.57], [-0.57, 0], [-1.13, 0.57], [-0.57, 1.13]],
  star: Array.from({ length: 10 }, (_, n) => [Math.sin, (/** @type {number} */ a) => -Math.cos(a)].map((f) => f(n * 0.628) * (n % 2 ? 0.53 : 1.4))),
};
// Far enough outside the plot, and near enough for the canvas.
const FAR = 1e5;

/**
 * @param {any} values A list, or plotly's packed array.
 * @returns {ArrayLike<number>}
 */
export const numbers = (values) => (values?.bdata === undefined ? (values ?? []) : new TYPES[values.dtype](bytesOf(values.bdata).buffer));

/**
 * @param {Pen} pen
 * @param {any} line
 */
function setStroke(pen, { color, width = 2, dash = "solid" }) {
  const pattern = DASHES[dash]?.map((part) => part * Math.max(width, 3)) ?? dash.split(",").map(parseFloat).filter(Boolean);
  Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(pattern);
}

/**
 * @param {Pen} pen
 * @param {string} text With plotly's line breaks and escapes.
 * @param {{x: number, y: number, font: any, align?: CanvasTextAlign, angle?: number}} place Of its middle.
 */
function write(pen, text, { x, y, font, align = "center", angle = 0 }) {
  const lines = text.split("<br>").map((line) => line.replace(/<\/?b>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)));
  pen.save();
  pen.translate(x, y);
  pen.rotate((angle * Math.PI) / 180);
  Object.assign(pen, { font: `${font.size}px ${font.family}`, fillStyle: font.color, textAlign: align, textBaseline: "middle" });
  lines.forEach((line, row) => pen.fillText(line, 0, (row - (lines.length - 1) / 2) * 1.3 * font.size));
  const width = Math.max(...lines.map((line) => pen.measureText(line).width));
  pen.restore();
  return width;
}

/**
 * @param {Pen} pen
 * @param {any} marker
 * @param {number} x
 * @param {number} y
 */
function drawMarker(pen, { symbol = "circle", size, color, line }, x, y) {
  const corners = OUTLINES[symbol.replace("-open", "")];
  pen.beginPath();
  if (corners) for (const [across, down] of corners) pen.lineTo(x + (across * size) / 2, y + (down * size) / 2);
  else pen.arc(x, y, size / 2, 0, 2 * Math.PI);
  pen.closePath();
  pen.fillStyle = color;
  if (!symbol.endsWith("-open")) pen.fill();
  setStroke(pen, { color, width: line?.width });
  if (line?.width) pen.stroke();
}

/**
 * @param {Pen} pen
 * @param {any} trace
 * @param {Scale} across
 * @param {Scale} up
 * @param {any} font
 */
function drawScatter(pen, trace, across, up, font) {
  const [xs, ys] = [numbers(trace.x), numbers(trace.y)];
  const near = (/** @type {number} */ pixel) => Math.min(Math.max(pixel, -FAR), FAR);
  const points = Array.from(xs, (x, at) => [near(across.pixel(x)), near(up.pixel(ys[at]))]);
  pen.globalAlpha = trace.opacity ?? 1;
  if (trace.mode.includes("lines")) {
    let joined = false;
    pen.beginPath();
    for (const [x, y] of points) {
      if (!Number.isNaN(x + y)) pen[joined ? "lineTo" : "moveTo"](x, y);
      joined = !Number.isNaN(x + y);
    }
    setStroke(pen, trace.line);
    pen.stroke();
  }
  if (!trace.mode.includes("markers")) return;
  points.forEach(([x, y], at) => {
    if (Number.isNaN(x + y)) return;
    drawMarker(pen, trace.marker, x, y);
    if (!trace.mode.includes("text") || !trace.text[at]) return;
    const align = trace.textposition.endsWith("right") ? "left" : trace.textposition.endsWith("left") ? "right" : "center";
    const reach = trace.marker.size / 1.6 + 1;
    const shift = { left: reach, right: -reach, center: 0 }[align];
    write(pen, trace.text[at], { x: x + shift, y: y - reach - 0.6 * font.size, font, align });
  });
}

/**
 * Each value picks one of equally wide bands of the colour scale.
 * @param {Pen} pen
 * @param {any} trace
 * @param {Scale} across
 * @param {Scale} up
 */
function drawRegions(pen, { z, x0, dx, y0, dy, colorscale }, across, up) {
  const [rows, columns] = z.shape?.split(",").map(Number) ?? [z.length, z[0].length];
  const flat = z.shape ? numbers(z) : null;
  const colours = colorscale.filter((/** @type {any} */ _, /** @type {number} */ at) => at % 2 === 0).map((/** @type {[number, string]} */ [, hex]) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  const image = new ImageData(columns, rows);
  image.data.fill(255);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [red, green, blue] = colours[flat ? flat[row * columns + column] : z[row][column]];
      const at = 4 * ((rows - 1 - row) * columns + column);
      [image.data[at], image.data[at + 1], image.data[at + 2]] = [red, green, blue];
    }
  }
  const tile = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  tile.getContext("2d")?.putImageData(image, 0, 0);
  const [left, right] = [x0 - dx / 2, x0 + (columns - 0.5) * dx].map(across.pixel);
  const [bottom, top] = [y0 - dy / 2, y0 + (rows - 0.5) * dy].map(up.pixel);
  pen.drawImage(tile, left, top, right - left, bottom - top);
}

/**
 * A band or an upright line, whose height is a share of the plot's.
 * @param {Pen} pen
 * @param {any} shape
 * @param {Scale} across
 * @param {Scale} up
 * @param {any} font
 */
function drawShape(pen, { type, x0, x1, y0, y1, fillcolor, line, label }, across, up, font) {
  const [left, right] = [x0, x1].map(across.pixel);
  const [bottom, top] = [y0, y1].map((part) => up.start + part * (up.end - up.start));
  if (type === "line") {
    setStroke(pen, line);
    pen.stroke(new Path2D(`M${left} ${bottom}V${top}`));
    return;
  }
  pen.fillStyle = fillcolor;
  pen.fillRect(left, top, right - left, bottom - top);
  if (!label) return;
  const [own, corner] = [{ ...font, ...label.font }, label.textposition?.split(" ")[1]];
  const x = { left: left + 3, right: right - 3 }[/** @type {"left" | "right"} */ (corner)] ?? (left + right) / 2;
  const y = corner ? top + 3 + 0.65 * own.size * label.text.split("<br>").length : (top + bottom) / 2;
  write(pen, label.text, { x, y, font: own, align: corner });
}

/**
 * @param {Pen} pen
 * @param {Scale} scale
 * @param {Scale} other The axis across it.
 * @param {boolean} upright
 * @param {any} font
 */
function drawAxis(pen, scale, other, upright, font) {
  const { axis, start, end, pixel } = scale;
  const [edge, outward] = axis.side === "right" ? [other.end, 1] : [other.start, upright ? -1 : 1];
  const rule = (/** @type {number[]} */ [a, b], /** @type {number[]} */ [c, d], /** @type {string} */ color) => {
    setStroke(pen, { color, width: 1 });
    pen.stroke(new Path2D(upright ? `M${b} ${a}L${d} ${c}` : `M${a} ${b}L${c} ${d}`));
  };
  const gap = (axis.ticklen ?? 0) + (upright ? 3 : 2);
  let depth = upright ? 0 : 1.35 * font.size;
  for (const { value, label } of ticksOf(scale, upright ? 40 : 80)) {
    const at = pixel(value);
    if (axis.showgrid !== false) rule([at, other.start], [at, other.end], axis.gridcolor);
    if (axis.ticklen) rule([at, edge], [at, edge + outward * axis.ticklen], axis.linecolor);
    if (upright) depth = Math.max(depth, write(pen, label, { x: edge + outward * gap, y: at, font, align: outward < 0 ? "right" : "left" }));
    else write(pen, label, { x: at, y: edge + gap + 0.75 * font.size, font });
  }
  rule([start, edge + outward / 2], [end, edge + outward / 2], axis.linecolor);
  const titleFont = { ...font, size: Math.round(1.2 * font.size) };
  const [along, out] = [(start + end) / 2, edge + outward * (gap + depth + 5 + titleFont.size / 2)];
  write(pen, axis.title.text, upright ? { x: Math.max(out, 0.6 * titleFont.size), y: along, font: titleFont, angle: -90 } : { x: along, y: out, font: titleFont });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{data: any[], layout: any}} figure With its `width` and `height`.
 */
export function sketch(canvas, { data, layout }) {
  const { width, height, margin, font } = layout;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.fillStyle = layout.paper_bgcolor;
  pen.fillRect(0, 0, width, height);

  const across = scaleOf(layout.xaxis, margin.l, width - margin.r);
  const upright = (/** @type {any} */ axis) => scaleOf(axis, height - margin.b, margin.t);
  const paper = upright({ range: [0, 1] });
  /** @type {Record<string, Scale>} */
  const ups = {};
  for (const [key, axis] of Object.entries(layout).filter(([key]) => key.startsWith("yaxis"))) {
    ups[key.replace("axis", "")] = upright({ ...axis, domain: (axis.overlaying ? layout.yaxis : axis).domain });
  }
  drawAxis(pen, across, ups.y, false, font);
  for (const up of Object.values(ups)) drawAxis(pen, up, across, true, font);
  for (const shape of layout.shapes ?? []) drawShape(pen, shape, across, shape.yref === "paper" ? paper : ups.y, font);

  for (const trace of data.filter(({ visible, opacity }) => visible !== false && opacity !== 0)) {
    const up = ups[trace.yaxis ?? "y"];
    pen.save();
    if (trace.cliponaxis !== false) pen.clip(new Path2D(`M${across.start} ${up.start}H${across.end}V${up.end}H${across.start}Z`));
    if (trace.type === "heatmap") drawRegions(pen, trace, across, up);
    else drawScatter(pen, trace, across, up, font);
    pen.restore();
  }
  for (const note of layout.annotations ?? []) {
    const y = (note.yref === "paper" ? paper : ups.y).pixel(note.y);
    write(pen, note.text, { x: across.pixel(note.x), y, font: { ...font, ...note.font }, angle: note.textangle });
  }
}
