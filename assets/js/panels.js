// The panels: what each holds, whether that is current, and fetching those too slow for a frame.
import { actions, all, config, emit, on, one, pause, setAttribute, setProps, setText } from "./dom.js";
import { Plot } from "./plot.js";
import { ask } from "./server.js";
import { change, clickAt, describe, isSettled, refresh, session, valueOf } from "./session.js";

export const panels = new Map();
let painting = false;

const STATUS_WORDS = {
  stale: "Updating…",
  working: "Computing…",
  draft: "Sharpening…",
  busy: "The server is busy; waiting…",
  cancelled: "Cancelled. This is not up to date.",
};

class Panel {
  key = null; // of the picture that it holds
  due = null; // of the picture that it should hold
  content = null;
  painted = null;
  marks = null;
  status = "";
  fetching = false;
  cancelled = null;

  constructor(element) {
    this.element = element;
    this.name = element.dataset.panel;
    this.traits = config.panels[this.name];
    this.plot = new Plot(element, {
      onClick: this.traits.click ? (x, y) => clickAt(this.name, x, y) : null,
      onZoom: () => this.zoomed(),
    });
  }

  // `checkVisibility` would force a layout in every frame.
  get visible() {
    return !this.element.closest("[hidden], details:not([open]), .set-aside");
  }

  receive({ key, content, marks, caveat }) {
    this.caveat = caveat;
    this.due = key;
    this.marks = marks ?? null;
    if (content) Object.assign(this, { key, content });
    if (this.key === key) this.status = "";
    else if (!this.fetching && this.cancelled !== key) this.status = "stale";
  }

  // Polling is also what keeps a job alive: the server drops one that nobody asks for.
  async fetch() {
    if (this.fetching) return;
    this.fetching = true;
    let [stage, polls, polled] = [0, 0, null];
    while (this.visible && this.due !== this.key && this.due !== this.cancelled && !session.dragging) {
      const asked = this.due;
      if (asked !== polled) [stage, polls, polled] = [0, 0, asked];
      const reply = await ask("panel", { panel: this.name, ...describe(session.confirmed), stage });
      if (this.due === this.key || this.due === this.cancelled) break;
      if (asked !== this.due) continue;
      const content = reply.error ? { reading: reply.error.message, warning: true } : reply.content;
      if (content) Object.assign(this, { content, key: null });
      if (reply.again) Object.assign(this, { cancelled: asked, status: "cancelled" });
      else if (reply.progress === undefined) Object.assign(this, { key: asked, status: "" });
      else {
        stage = reply.stage;
        this.progress = reply.progress;
        this.status = reply.busy ? "busy" : stage ? "draft" : "working";
      }
      paintSoon();
      if (this.status) await pause(Math.min(50 + 40 * polls++, 300) * (reply.busy ? 1 + Math.random() : 1));
    }
    this.fetching = false;
    if (this.due !== this.key) this.status = this.due === this.cancelled ? "cancelled" : "stale";
    paintSoon();
  }

  paintContent() {
    const { element, content, plot } = this;
    const hadFocus = one(".body", element).contains(document.activeElement);
    plot.setFigure(content.figure ?? null);
    element.classList.toggle("warning", content.warning);
    element.classList.toggle("no-figure", !content.figure);
    if (content.title) setText(one("h2", element), content.title);
    setText(one(".badge", element), content.badge ?? "");
    for (const [name, hint] of Object.entries(content.hints ?? {})) one(`#input-${name}`).placeholder = hint;
    if (this.name === "guide") emit("pointed", content.points_at);
    const body = JSON.stringify(content.body ?? null);
    if (body !== (this.paintedBody ?? "null")) {
      setProps(`body-${this.name}`, { children: content.body ?? null });
      if (hadFocus) Object.assign(element, { tabIndex: -1 }).focus({ preventScroll: true });
    }
    Object.assign(this, { painted: content, paintedBody: body });
  }

  statusWords() {
    if (this.status === "stale" && session.dragging) return "Updates when the slider stops";
    if (this.status === "cancelled" && this.content?.warning && !this.content.figure) return "Stopped.";
    return STATUS_WORDS[this.status] ?? "";
  }

  paint() {
    const { element, content, plot } = this;
    setAttribute(element, "data-status", this.status);
    setAttribute(element, "aria-busy", Boolean(this.status));
    if (one(".status", element)) {
      setText(one(".doing", element), this.statusWords());
      one("progress", element).value = this.progress ?? 0;
      const unzoom = one("[data-do=unzoom]", element);
      unzoom.hidden = !plot.isZoomed && !this.traits.zoom.some(valueOf);
    }
    if (!content) return;
    if (content !== this.painted) this.paintContent();
    const reading = [content.reading, content.warning ? "" : this.marks?.reading, this.caveat].filter(Boolean).join(" ");
    setText(one(".words", element), reading);
    setText(one(".tip", element), content.tip && !content.warning ? ` ${content.tip}` : "");
    setAttribute(plot.element, "aria-label", `${one("h2", element)?.textContent}. ${reading}`);
    plot.marker = this.marks?.marker;
    plot.draw(session.dragging && this.traits.live);
  }

  zoomed() {
    const { zoom } = this.traits;
    const ranges = ["xaxis", "yaxis"].map((axis) => this.plot.ranges[axis]);
    const text = (range) => range.map((end) => Number(Math.max(end, 0).toPrecision(6))).join(" to ");
    const changes = zoom.flatMap((name, at) => (ranges[at] ? [[name, text(ranges[at])]] : []));
    if (changes.length) change(Object.fromEntries(changes));
    paintSoon();
  }
}

export const visiblePanels = () => [...panels.values()].filter((panel) => panel.visible);
const panelOf = (element) => panels.get(element.closest("[data-panel]").dataset.panel);

// Painting waits for the next animation frame, so the next request is already on its way.
export function paintSoon() {
  if (painting) return;
  painting = true;
  requestAnimationFrame(() => {
    painting = false;
    for (const panel of visiblePanels()) panel.paint();
  });
}

function catchUp() {
  for (const panel of visiblePanels()) if (panel.due !== panel.key) panel.fetch();
  paintSoon();
}

actions.cancel = () => {
  // The panels of a tab share their work, which stops only when none of them asks for it.
  for (const panel of visiblePanels().filter(({ status }) => status)) {
    Object.assign(panel, { cancelled: panel.due, status: "cancelled" });
  }
  paintSoon();
};

actions.resume = () => {
  for (const panel of panels.values()) panel.cancelled = null;
  catchUp();
};

actions.unzoom = (button) => {
  const panel = panelOf(button);
  panel.plot.forgetView();
  if (panel.traits.zoom.length) change(Object.fromEntries(panel.traits.zoom.map((name) => [name, ""])));
  paintSoon();
};

export function bindPanels() {
  for (const element of all("[data-panel]")) panels.set(element.dataset.panel, new Panel(element));
  session.shownKeys = () => Object.fromEntries(visiblePanels().map(({ name, key }) => [name, key]));
  on("frame", (frame) => {
    // A hidden panel is not kept up to date, and says so if it shows before its next frame.
    for (const panel of panels.values()) {
      if (frame.panels[panel.name]) panel.receive(frame.panels[panel.name]);
      else Object.assign(panel, { due: panel.key, status: "stale" });
    }
    catchUp();
  });
  // A zoom or a hidden curve belongs to the view in which it was chosen.
  on("opened", () => {
    for (const { plot } of panels.values()) {
      plot.forgetView();
      plot.hidden.clear();
    }
  });
  on("wanted", () => isSettled() || paintSoon());
  document.addEventListener("toggle", () => session.confirmed && refresh(), true);
}
