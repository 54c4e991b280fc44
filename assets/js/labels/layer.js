// A plot's labels. They are lifted out of its figure and drawn over it, since only the page knows
// the pixels. One layer serves plotly.js and the films, so nothing jumps when a drag ends.
import { atEnds, makeRoom } from "./ends.js";
import { Ground } from "./ground.js";
import { ofBand, ofPoints, ofRegion, ofSpan, placed } from "./placing.js";
import { LEADING } from "./text.js";

/** @typedef {import("./text.js").Label} Label */
/** @typedef {{data: any[], layout: any}} Figure */

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {Label} label */
function drawn({ kind, lines, size, color, angle, x, y, width, from }) {
  const start = kind === "end" ? 1 - width / 2 : 0;
  const rows = lines.map((line, row) => svg("tspan", { x: start, y: size * (0.35 + LEADING * (row - (lines.length - 1) / 2)) }, line));
  const text = svg("text", { class: `of-${kind}`, color, "font-size": size, transform: `translate(${x} ${y}) rotate(${angle})` }, ...rows);
  return from ? [svg("path", { d: `M${from}L${x - width / 2 - 1} ${y}`, stroke: color }), text] : [text];
}

/** @param {any} layout Keeps the ticks of a low strip apart, and clear of the plot under it. */
function fitStrips(layout) {
  if (layout.xaxis2) return;
  const line = layout.font.size / (layout.height - layout.margin.t - layout.margin.b);
  const axes = [layout.yaxis, layout.yaxis2, layout.yaxis3].filter((axis) => axis?.domain);
  for (const [at, axis] of axes.entries()) {
    const [low, high] = axis.domain;
    if (axes[at + 1]) axis.domain = [low, Math.max(Math.min(high, axes[at + 1].domain[0] - line), (low + high) / 2)];
    if (at && axis.domain[1] - low < 2.6 * line) Object.assign(axis, { tickmode: "linear", dtick: axis.dtick ? 2 * axis.dtick : axis.range[1] });
  }
}

/**
 * Takes the labels out of a figure. What it returns lays them out, once the axes have their ranges.
 * @param {Figure} figure With its `width` and `height`.
 */
function lift(figure) {
  const { data, layout } = figure;
  fitStrips(layout);
  const names = makeRoom(figure);
  const points = data.filter(({ type, mode }) => type === "scatter" && mode === "markers+text").map((trace) => ({ ...trace }));
  const spans = (layout.shapes ?? []).filter((/** @type {any} */ { label }) => label).map((/** @type {any} */ shape) => ({ ...shape }));
  const notes = layout.meta?.notes ? layout.annotations.splice(0).filter((/** @type {any} */ { text }) => text) : [];
  for (const trace of data) if (trace.type === "scatter" && trace.mode === "markers+text") trace.mode = "markers";
  for (const shape of layout.shapes ?? []) delete shape.label;
  return (ranged = layout) => {
    const wishes = [
      ...points.toReversed().flatMap((trace) => ofPoints(ranged, trace)),
      ...spans.flatMap((/** @type {any} */ shape) => ofSpan(ranged, shape)),
      ...notes.flatMap((/** @type {any} */ note) => (layout.meta.notes === "bands" ? ofBand : ofRegion)(ranged, note)),
    ];
    // An axis without a range gets one when plotly.js has drawn it.
    return { ends: ranged.yaxis?.range ? atEnds(names, ranged) : [], wishes, ground: wishes.length ? new Ground({ data, layout: ranged }) : null };
  };
}

/**
 * For a picture that leaves the page: the curves' names become the figure's own notes.
 * @type {(figure: Figure, width: number, height: number) => Figure}
 */
export function withNames(figure, width, height) {
  const { data } = figure;
  const layout = { ...figure.layout, width, height };
  const ranged = Object.entries(layout).every(([key, axis]) => !/^[xy]axis/.test(key) || axis.range);
  if (layout.scene || !ranged) return figure;
  const notes = atEnds(makeRoom({ data, layout }), layout).map(({ lines, size, color, x, y, width: wide }) => ({
    text: lines.map((line) => line.replace(/[<>&%$]/g, (sign) => `&#${sign.charCodeAt(0)};`)).join("<br>"),
    font: { size, color }, showarrow: false, align: "left", borderpad: 0,
    xref: "paper", x: 1, xanchor: "left", xshift: x - wide / 2 - width + layout.margin.r - 2,
    yref: "paper", y: (height - layout.margin.b - y) / (height - layout.margin.b - layout.margin.t), yanchor: "middle",
  }));
  return { data, layout: { ...layout, annotations: [...(layout.annotations ?? []), ...notes] } };
}

export class Labels {
  /** @type {ReturnType<typeof lift> | null} */
  layOut = null;
  /** @type {ReturnType<ReturnType<typeof lift>> | null} Kept while only the marker moves. */
  laid = null;
  /** @type {Map<string, number>} */
  habits = new Map();
  signature = "";

  /** @param {Element} plot */
  constructor(plot) {
    this.element = svg("svg", { class: "labels", "aria-hidden": "true" });
    plot.parentElement?.append(this.element);
  }

  /** @param {Figure | null} figure It loses its labels. */
  take(figure) {
    this.layOut = figure && !figure.layout.scene ? lift(figure) : null;
    this.laid = null;
  }

  /** @param {any} layout With the ranges that a zoom has given it. */
  rescale(layout) {
    this.laid = this.layOut?.(layout) ?? null;
  }

  /** @param {import("./ground.js").Box[]} markers */
  draw(markers) {
    const { ends = [], wishes = [], ground = null } = (this.laid ??= this.layOut?.() ?? null) ?? {};
    const labels = [...ends, ...(ground ? placed(wishes, ground, markers, this.habits) : [])];
    const signature = JSON.stringify(labels);
    if (signature !== this.signature) this.element.replaceChildren(...labels.flatMap(drawn));
    this.signature = signature;
  }
}
