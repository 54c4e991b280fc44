// The Export dialog: images, CSV files, the script and the report.
import { ask } from "./calls.js";
import { captionImage, captionLayout } from "./caption.js";
import { actions, all, make, one, pause, setText } from "./dom.js";
import { download } from "./files.js";
import { visiblePanels } from "./panels.js";
import { withNames } from "./labels/layer.js";
import { loadPlotly } from "./plot.js";
import { report } from "./report.js";
import { describe, isSettled, session } from "./session.js";
import { shownFrame } from "./space/land.js";

const say = (text) => setText(one("#export-status"), text);
const shownPanels = () => visiblePanels().filter(({ element }) => element.matches(".panel"));

// Nothing out of date is exported: this waits for the panels, or says why it cannot.
async function current(panels) {
  while (!isSettled() || panels.some(({ status }) => status) || one("[data-tone=pending]")) {
    if (panels.some(({ status }) => status === "cancelled")) throw new Error("This was cancelled. Run it again first.");
    if (!one("#export").open) throw new Error("");
    await pause(100);
  }
}

async function fetched(request) {
  for (;;) {
    const reply = await ask("export", { ...request, ...describe(session.confirmed) });
    if (!reply || reply.error) throw new Error(reply?.error.message ?? "");
    if (!reply.waiting) return reply;
    if (!one("#export").open) throw new Error("");
    await pause(200);
  }
}

// `produce` saves a file, and gives its name.
async function attempt(produce) {
  say("Preparing…");
  try {
    say(`Saved ${await produce()}.`);
  } catch (error) {
    say(error.message);
  }
}

const fromServer = async (request) => (await fetched(request)).saved;

function saved(name, content, type) {
  download(name, content, type);
  return name;
}

function markerShapes({ x, y }) {
  const line = { color: "#1b2431", width: 2 };
  if (y === undefined) return [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line }];
  const place = { type: "circle", xsizemode: "pixel", ysizemode: "pixel", xanchor: x, yanchor: y, line };
  return [[7, "#fff"], [2, line.color]].map(([r, fillcolor]) => ({ ...place, x0: -r, x1: r, y0: -r, y1: r, fillcolor }));
}

// On white, at a size and type that suit a page of a paper. A warning stays with its figure.
export async function picture({ plot, content }, format, caption) {
  await loadPlotly();
  const figure = plot.current({ scale: 1.3 });
  const { layout } = figure;
  layout.shapes = [...(layout.shapes ?? []), ...(plot.marker ? markerShapes(plot.marker) : [])];
  if (content.warning) {
    const text = content.reading.replace(/[<>&$]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/(.{70,}?) /g, "$1<br>");
    layout.title = { text, font: { color: "#9c3400", size: 14 }, y: 0.97, yanchor: "top" };
    layout.margin.t += 70;
  }
  const size = { width: 900, height: 560 };
  if (caption) size.height = captionLayout(layout, caption, size);
  return window.Plotly.toImage(withNames(figure, size.width, size.height), { format, ...size, scale: format === "png" ? 3 : 1 });
}

// The server draws the map: a PNG of the time that is shown, or a GIF of all times.
async function mapPicture(format, caption) {
  const { file } = await fetched({ kind: format, frame: shownFrame() });
  const image = `data:image/${format};base64,${file}`;
  return caption && format === "png" ? captionImage(image, caption) : image;
}

function bytesOf(dataUrl) {
  const data = dataUrl.slice(dataUrl.indexOf(",") + 1);
  if (dataUrl.startsWith("data:image/svg")) return decodeURIComponent(data);
  return Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
}

async function savePanel(panel, format) {
  await current([panel]);
  if (format === "csv") return fromServer({ kind: "csv", panel: panel.name });
  const type = format === "svg" ? "image/svg+xml" : `image/${format}`;
  const image = await (panel.name === "land" ? mapPicture(format, session.caption) : picture(panel, format, session.caption));
  return saved(`hantadash-${panel.name}.${format}`, bytesOf(image), type);
}

function row(panel) {
  const title = one("h2", panel.element).textContent;
  const drawn = panel.content?.figure || (panel.status && !one(".canvas", panel.element).hidden);
  const images = panel.name === "land" ? ["png", "gif"] : drawn ? ["svg", "png"] : [];
  const formats = [...images, ...(panel.traits.numbers ? ["csv"] : [])];
  const buttons = formats.map((format) => {
    const onclick = () => attempt(() => savePanel(panel, format));
    const text = format.toUpperCase();
    return make("button", { type: "button", onclick, ariaLabel: `${text} of ${title}` }, text);
  });
  return formats.length ? [make("p", {}, make("span", {}, title), ...buttons)] : [];
}

function monthlyRow() {
  const text = `CSV, one row a ${session.model.wording.month ?? "month"}`;
  const onclick = () => attempt(() => fromServer({ kind: "monthly" }));
  return make("p", {}, make("span", {}, "For a spreadsheet"), make("button", { type: "button", onclick }, text));
}

actions.export = () => {
  one("#export-panels").replaceChildren(...shownPanels().flatMap((panel) => [...row(panel), ...(panel.name === "series" ? [monthlyRow()] : [])]));
  const sliders = all("#sidebar .control:not([hidden]):has([type=range])").filter((control) => !control.closest("[hidden]"));
  one("#page-slider").replaceChildren(...sliders.map((control) => new Option(one("label", control).textContent, control.dataset.name)));
  say("");
  one("#export").showModal();
};

actions.script = () => attempt(() => fromServer({ kind: "script" }));

actions.page = () => attempt(() => fromServer({ kind: "page", slider: one("#page-slider").value, panels: shownPanels().map(({ name }) => name) }));

actions.report = () =>
  attempt(async () => {
    const panels = shownPanels();
    await current(panels);
    const pictures = await Promise.all(panels.map((panel) => (panel.content.movie ? mapPicture("png") : panel.content.figure && picture(panel, "svg"))));
    return saved("hantadash-report.html", report(panels, pictures, (await fetched({ kind: "inputs" })).rows), "text/html");
  });
