// A legend in HTML. Plotly's own costs a quarter of each redraw, wraps badly and has no keyboard.
const GLYPHS = {
  circle: "●○", diamond: "◆◇", square: "■□", star: "★☆", hexagon: "⬢⬡",
  "triangle-up": "▲△", "triangle-down": "▼▽", x: "✖✕", cross: "✚✛",
};
const glyphOf = (symbol) => GLYPHS[symbol.replace("-open", "")][Number(symbol.endsWith("-open"))];
const DASHES = { solid: "", dot: "2,2", dash: "6,4", dashdot: "6,2,2,2" };

export const groupOf = (trace) => trace.legendgroup ?? trace.name;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function entryOf(trace) {
  const { line, marker, mode = "" } = trace;
  return {
    group: groupOf(trace),
    // Users' text arrives with its markup escaped for plotly.
    name: trace.name.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    pen: mode.includes("lines") && [line.color, DASHES[line.dash ?? "solid"] ?? line.dash, (trace.fill || trace.meta === "pin") && trace.opacity, trace.fill ? 12 : 7],
    glyph: marker && [marker.color, glyphOf(marker.symbol ?? "square")],
    rank: trace.legendrank ?? 1000,
  };
}

function button({ group, name, pen, glyph }, hidden) {
  const swatch = svg("svg", { viewBox: "0 0 24 12", "aria-hidden": true });
  if (pen) swatch.append(svg("path", { d: "M0 6H24", stroke: pen[0], "stroke-width": pen[2] ? pen[3] : 2, opacity: 1.6 * pen[2] || 1, "stroke-dasharray": pen[1] }));
  if (glyph) swatch.append(svg("text", { x: 12, y: 11, fill: glyph[0], "text-anchor": "middle", "font-size": 15 }, glyph[1]));
  const element = Object.assign(document.createElement("button"), { type: "button", value: group });
  element.setAttribute("aria-pressed", !hidden.has(group));
  element.append(swatch, name);
  return element;
}

export function drawLegend(element, figure, hidden) {
  const listed = (trace) => trace.name && trace.showlegend !== false && figure.layout.showlegend !== false;
  const entries = (figure?.data ?? []).filter(listed).map(entryOf).sort((a, b) => a.rank - b.rank);
  const signature = JSON.stringify([entries, [...hidden]]);
  if (element.signature === signature) return;
  const focused = [...element.children].indexOf(document.activeElement);
  element.signature = signature;
  element.replaceChildren(...entries.map((entry) => button(entry, hidden)));
  element.children[focused]?.focus();
}
