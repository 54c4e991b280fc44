// Runs the page that a user takes away: one slider and its film, with no server and no plotly.js.
import { Film } from "./library.js";
import { unpack } from "./reel.js";
import { steadied } from "./scales.js";
import { sketch } from "./sketch.js";

/** @param {string} selector @param {ParentNode} root */
const find = (selector, root = document) => /** @type {HTMLElement} */ (root.querySelector(selector));

/** @type {{parts: string[], stops: number[], values: string[], figures: Record<string, any>}} */
const { parts, stops, values, figures } = JSON.parse(find("#film").textContent ?? "");
const [film, slider] = [new Film({}, 0), /** @type {HTMLInputElement} */ (find("input"))];
/** @type {Record<string, number[]>} */
const held = {};

/**
 * @param {HTMLElement} section
 * @param {{content?: any, marks?: any, unmoved?: boolean}} shown
 */
function draw(section, { content, marks, unmoved }) {
  const [settled, canvas] = [figures[section.id], /** @type {HTMLCanvasElement} */ (find("canvas", section))];
  const { data, layout } = structuredClone(content?.figure ?? settled);
  if (content?.figure) data.unshift(...settled.data.filter((/** @type {any} */ { meta }) => meta === "pin"));
  for (const axis of layout.meta.hold) layout[axis].range = held[section.id + axis] = steadied(held[section.id + axis], layout[axis].range);
  const { x, y } = marks?.marker ?? {};
  const disc = (/** @type {number} */ size, /** @type {string} */ color) => ({ mode: "markers", x: [x], y: [y], cliponaxis: false, marker: { size, color } });
  const beyond = x > layout.xaxis.range[1] || y > layout.yaxis.range[1];
  if (y !== undefined && !beyond) data.push(disc(16, "#1b2430"), disc(12, "#fff"), disc(6, "#1b2430"));
  else if (x !== undefined && y === undefined) layout.shapes.push({ type: "line", x0: x, x1: x, y0: 0, y1: 1, yref: "paper", line: { color: "#1b2430" } });
  layout.margin.t = 10;
  sketch(canvas, { data, layout: { ...layout, width: section.clientWidth, height: Math.min(300, 0.75 * section.clientWidth) } });
  const missing = !content && !unmoved;
  canvas.style.visibility = missing ? "hidden" : "";
  const words = missing ? "This page has no picture for this value." : [content?.reading, marks?.reading].filter(Boolean).join(" ");
  Object.assign(find("p", section), { textContent: words, className: content?.warning ? "warning" : "" });
  canvas.ariaLabel = words;
}

function show() {
  const at = Number(slider.value);
  const frame = film.frame(stops[at]) ?? {};
  slider.ariaValueText = find("output").textContent = values[at];
  for (const part of ["headline", "detail", "r0"]) find(`#${part}`).textContent = frame.verdict.content[part];
  for (const section of document.querySelectorAll("section")) draw(section, frame[section.id] ?? {});
}

for (const [index, text] of parts.entries()) film.parts.set(index, await unpack(text));
slider.addEventListener("input", show);
addEventListener("resize", show);
show();
