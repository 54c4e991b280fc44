// The panels: what each holds, whether that is current, and fetching those too slow for a frame.
import { ask } from "./calls.js";
import { actions, all, config, emit, on, one, pause, setAttribute, setProps, setText } from "./dom.js";
import { Projector } from "./film/projector.js";
import { holdHeights } from "./film/heights.js";
import { Plot } from "./plot.js";
import { change, clickAt, describe, isSettled, refresh, session, valueOf } from "./session.js";

export const panels = new Map();
let painting = false;
let fetching = false;
let resting = 0;
export const projector = new Projector({ describe: filmRequest, show: showFilm });
// A slider that has been still for this many milliseconds is settled.
const REST = 250;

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
  stage = 0;
  cancelled = null;
  film = null; // what it shows in place of its content, until that has caught up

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

  receive({ key, content, marks, caveat }, behind) {
    const wasDue = this.due === key;
    Object.assign(this, { caveat, due: key, marks: marks ?? null, stage: wasDue ? this.stage : 0 });
    if (content) Object.assign(this, { key, content });
    if (behind && this.film) return;
    if (this.key === key) Object.assign(this, { status: "", film: null });
    else if (this.cancelled === key) this.status = "cancelled";
    else if (!wasDue || !this.status) this.status = this.film?.content && !this.status ? "draft" : "stale";
    if (this.film) this.film = { content: this.film.content };
  }

  get isWanted() {
    return this.due !== this.key && this.due !== this.cancelled;
  }

  hear(reply, asked) {
    if (asked !== this.due || !this.isWanted) return;
    const content = reply.error ? { reading: reply.error.message, warning: true } : reply.content;
    if (content) Object.assign(this, { content, key: null });
    if (reply.again) this.cancelled = asked;
    else if (reply.progress === undefined) this.key = asked;
    else Object.assign(this, { stage: reply.stage, progress: reply.progress });
    // Until a slider's value is settled, this is about a value that it has left.
    if (projector.moving) return;
    if (content) this.film = null;
    const drafted = this.film ? this.status === "draft" : this.stage;
    if (this.isWanted) this.status = reply.busy ? "busy" : drafted ? "draft" : "working";
    else this.status = reply.again ? "cancelled" : "";
  }

  // `scene` is what the film has for this panel at the slider's stop, if anything.
  follow(scene) {
    const usable = scene && this.content && !(scene.content && this.plot.isZoomed && !this.traits.zoom.length);
    if (!usable) {
      if (this.element.matches(".panel, #welcome")) this.status = "stale";
      return;
    }
    const content = scene.content && { ...this.content, warning: false, ...scene.content };
    if (content?.figure && this.content.figure) {
      const pins = this.content.figure.data.filter(({ meta }) => meta === "pin");
      content.figure = { ...content.figure, data: [...pins, ...content.figure.data] };
    }
    this.film = { content, marks: scene.marks };
    if (content || this.key === this.due) this.status = "";
  }

  get shown() {
    return this.film?.content ?? this.content;
  }

  paintContent() {
    const { element, shown: content, plot } = this;
    const hadFocus = one(".body", element).contains(document.activeElement);
    plot.setFigure(content.figure ?? null, content !== this.content);
    element.classList.toggle("filmed", content !== this.content);
    element.classList.toggle("warning", content.warning);
    element.classList.toggle("no-figure", !content.figure);
    if (content.title) setText(one("h2", element), content.title);
    setText(one(".badge", element), content.badge ?? "");
    for (const [name, hint] of Object.entries(content.hints ?? {})) one(`[id="input-${name}"]`).placeholder = hint;
    if (this.name === "guide") emit("pointed", content.points_at);
    emit("painted", { name: this.name, content });
    const body = content.body === this.painted?.body ? (this.paintedBody ?? "null") : JSON.stringify(content.body ?? null);
    if (body !== (this.paintedBody ?? "null")) {
      setProps(`body-${this.name}`, { children: content.body ?? null });
      if (hadFocus) Object.assign(element, { tabIndex: -1 }).focus({ preventScroll: true });
    }
    Object.assign(this, { painted: content, paintedBody: body });
  }

  statusWords() {
    if (this.status === "stale" && session.sliding) return "Updates when the slider stops";
    if (this.status === "cancelled" && this.content?.warning && !this.content.figure) return "Stopped.";
    return STATUS_WORDS[this.status] ?? "";
  }

  paint() {
    const { element, shown: content, plot } = this;
    const marks = this.film?.marks ?? this.marks;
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
    const reading = [content.reading, content.warning ? "" : marks?.reading, this.caveat].filter(Boolean).join(" ");
    setText(one(".words", element), reading);
    setText(one(".tip", element), content.tip && !content.warning ? ` ${content.tip}` : "");
    setAttribute(plot.element, "aria-label", `${one("h2", element)?.textContent}. ${reading}`);
    plot.marker = marks?.marker;
    plot.draw();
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

// Polling is also what keeps a job alive: the server drops one that nobody asks for.
async function catchUp() {
  paintSoon();
  if (fetching) return;
  fetching = true;
  for (let polls = 0, polled = null; ; polls++) {
    const wanted = visiblePanels().filter((panel) => panel.isWanted).map((panel) => [panel, panel.due]);
    if (!wanted.length || session.sliding) break;
    if (polled !== session.confirmed) [polls, polled] = [0, session.confirmed];
    const stages = Object.fromEntries(wanted.map(([{ name, stage }]) => [name, stage]));
    const reply = await ask("panels", { ...describe(session.confirmed), held: session.held(), panels: stages });
    for (const [panel, asked] of wanted) panel.hear(reply.panels?.[panel.name] ?? reply, asked);
    paintSoon();
    const busy = wanted.some(([{ status }]) => status === "busy");
    if (polled === session.confirmed && wanted.some(([panel]) => panel.isWanted)) await pause(Math.min(50 + 40 * polls, 300) * (busy ? 1 + Math.random() : 1));
  }
  fetching = false;
}

// The film of a slider depends on everything else in the view, and on which panels show.
function filmRequest(slider) {
  if (!session.confirmed) return null;
  const names = visiblePanels().filter(({ element }) => element.matches(".panel, #welcome")).map(({ name }) => name);
  const rest = Object.entries(session.wanted).filter(([name, value]) => name !== slider && value !== config.defaults[name]);
  const request = { ...describe(session.wanted), slider, panels: names };
  return { key: JSON.stringify([slider, names, rest.sort(), request.data && session.dataKey]), request };
}

function showFilm(frame) {
  document.body.classList.toggle("filming", Boolean(frame));
  document.body.classList.toggle("behind", !frame);
  if (frame) emit("verdict", frame.verdict.content);
  for (const panel of visiblePanels()) {
    panel.follow(frame?.[panel.name]);
    panel.paint();
  }
}

function bindFilms() {
  const halt = () => {
    projector.halt();
    document.body.classList.remove("filming", "behind");
  };
  let slider = null;
  on("sliding", (target) => {
    slider = target;
    if (session.dragging) projector.snap(slider);
  });
  on("touched", (slid) => {
    clearTimeout(resting);
    for (const { plot } of panels.values()) plot.holding = Boolean(slid);
    holdHeights(Boolean(slid));
    if (!slid) return halt();
    projector.follow(slider);
    // In a drag that is needed only by the panels that the film leaves behind.
    const needed = () => !session.dragging || visiblePanels().some(({ status }) => status === "stale");
    resting = setTimeout(() => session.sliding && needed() && refresh(), REST);
  });
  // A reply that the slider has left behind must not pass for current.
  on("frame", ({ behind }) => (behind ? projector.showSoon() : halt()));
  on("refused", () => {
    halt();
    for (const panel of panels.values()) panel.film = null;
  });
  session.held = () => panels.get("phase").plot.heldReach;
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
      if (frame.panels[panel.name]) panel.receive(frame.panels[panel.name], frame.behind);
      else Object.assign(panel, { due: panel.key, status: "stale", film: null });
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
  on("wanted", () => isSettled() || session.sliding || paintSoon());
  on("plotly", paintSoon);
  on("marks", (marks) => {
    for (const [name, found] of Object.entries(marks)) panels.get(name).marks = found;
    paintSoon();
  });
  bindFilms();
  document.addEventListener("toggle", () => session.confirmed && refresh(), true);
}
