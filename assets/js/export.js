// The Export dialog: images, CSV files, the script and the report.
import { actions, make, one, pause, setText } from "./dom.js";
import { download } from "./files.js";
import { visiblePanels } from "./panels.js";
import { report } from "./report.js";
import { ask } from "./server.js";
import { describe, isSettled, session } from "./session.js";

const say = (text) => setText(one("#export-status"), text);
const shownPanels = () => visiblePanels().filter(({ element }) => element.matches(".panel"));

// Nothing out of date is exported: this waits for the panels, or says why it cannot.
async function current(panels) {
  while (!isSettled() || panels.some(({ status }) => status)) {
    if (panels.some(({ status }) => status === "cancelled")) throw new Error("This was cancelled. Run it again first.");
    if (!one("#export").open) throw new Error("");
    await pause(100);
  }
}

async function fetched(request) {
  for (;;) {
    const reply = await ask("export", { ...request, ...describe(session.confirmed) });
    if (reply.error) throw new Error(reply.error.message);
    if (!reply.waiting) return reply;
    if (!one("#export").open) throw new Error("");
    await pause(200);
  }
}

async function attempt(name, type, produce) {
  say("Preparing…");
  try {
    download(name, await produce(), type);
    say(`Saved ${name}.`);
  } catch (error) {
    say(error.message);
  }
}

// On white, at a size and type that suit a page of a paper. A warning stays with its figure.
export function picture({ plot, content }, format) {
  const figure = plot.current({ scale: 1.3 });
  const { layout } = figure;
  layout.shapes = [...(layout.shapes ?? []), ...(plot.marker?.shapes ?? [])];
  if (content.warning) {
    const text = content.reading.replace(/[<>&$]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/(.{70,}?) /g, "$1<br>");
    layout.title = { text, font: { color: "#9c3400", size: 14 }, y: 0.97, yanchor: "top" };
    layout.margin.t += 70;
  }
  return window.Plotly.toImage(figure, { format, width: 900, height: 560, scale: format === "png" ? 3 : 1 });
}

function bytesOf(dataUrl) {
  const data = dataUrl.slice(dataUrl.indexOf(",") + 1);
  if (!dataUrl.startsWith("data:image/png")) return decodeURIComponent(data);
  return Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
}

const FORMATS = {
  svg: ["image/svg+xml", async (panel) => bytesOf(await picture(panel, "svg"))],
  png: ["image/png", async (panel) => bytesOf(await picture(panel, "png"))],
  csv: ["text/csv", async ({ name }) => (await fetched({ kind: "csv", panel: name })).text],
};

function row(panel) {
  const title = one("h2", panel.element).textContent;
  const drawn = panel.content?.figure || (panel.status && !one(".canvas", panel.element).hidden);
  const formats = [...(drawn ? ["svg", "png"] : []), ...(panel.traits.numbers ? ["csv"] : [])];
  const buttons = formats.map((format) => {
    const [type, produce] = FORMATS[format];
    const onclick = () => attempt(`hantadash-${panel.name}.${format}`, type, () => current([panel]).then(() => produce(panel)));
    const text = format.toUpperCase();
    return make("button", { type: "button", onclick, ariaLabel: `${text} of ${title}` }, text);
  });
  return formats.length ? [make("p", {}, make("span", {}, title), ...buttons)] : [];
}

actions.export = () => {
  one("#export-panels").replaceChildren(...shownPanels().flatMap(row));
  say("");
  one("#export").showModal();
};

actions.script = () => attempt("hantadash_view.py", "text/x-python", async () => (await fetched({ kind: "script" })).text);

actions.report = () =>
  attempt("hantadash-report.html", "text/html", async () => {
    const panels = shownPanels();
    await current(panels);
    const pictures = await Promise.all(panels.map((panel) => panel.content.figure && picture(panel, "svg")));
    return report(panels, pictures, (await fetched({ kind: "inputs" })).rows);
  });
