// The model's text: checked as it is typed, and put in use whenever it is good.
//
// Only a change of model from elsewhere writes to the box, and what was typed can then be brought back.
import { ask } from "../calls.js";
import { OWN_MODEL, element, find } from "./page.js";

/** @typedef {import("./page.js").Page} Page */
/** @typedef {{line: number, message: string}} Fault */

// Typing that has paused for this many milliseconds is checked.
const PAUSE = 80;
const STORED = "hantadash-text";

/**
 * What was last typed outlives a reload, unless an embedding page forbids storage.
 * @param {string} [text]
 */
function stored(text) {
  try {
    if (text !== undefined) sessionStorage.setItem(STORED, text);
    return sessionStorage.getItem(STORED) ?? "";
  } catch {
    return text ?? "";
  }
}

class Editor {
  box = /** @type {HTMLTextAreaElement} */ (find("#model-text"));
  typed = stored();
  // The model that is in use, or on its way to be. A published one and its copy share their text.
  running = { written: "", text: "" };
  /** @type {Fault | null} */
  fault = null;
  /** @type {string[]} */
  notes = [];
  // Counts the changes of the text, so that a reply about an older one is dropped.
  version = 0;
  timer = 0;
  said = "";

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  follow() {
    const { model, wanted } = this.page.session;
    if (!model || model.written !== wanted.model) return;
    if (model.written === this.running.written && model.text === this.running.text) return;
    clearTimeout(this.timer);
    Object.assign(this, { running: model, fault: null, notes: model.notes, version: this.version + 1 });
    Object.assign(this.box, { value: model.text, readOnly: !model.written.startsWith(OWN_MODEL) });
    this.show();
  }

  async check() {
    const [version, { session, change }] = [++this.version, this.page];
    const { model } = session.wanted;
    const reply = await ask("edit", { text: this.box.value, state: session.wanted });
    if (!reply || version !== this.version || model !== session.wanted.model) return;
    const fault = reply.fault ?? (reply.error ? { line: 0, message: reply.error.message } : null);
    Object.assign(this, { fault, notes: reply.notes ?? [] });
    if (reply.changes) {
      this.running = { written: reply.changes.model, text: reply.text };
      if (reply.changes.model !== model) change(reply.changes);
    }
    this.show();
  }

  edited() {
    this.typed = stored(this.box.value);
    this.version++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), PAUSE);
    this.number();
  }

  /** @param {string} text */
  open(text) {
    if (this.box.value !== text) this.box.value = text;
    this.box.readOnly = false;
    this.box.setSelectionRange(0, 0);
    this.box.focus();
    this.check();
    this.show();
  }

  goToFault() {
    const lines = this.box.value.split("\n").slice(0, this.fault?.line);
    const end = lines.join("\n").length;
    this.box.focus();
    this.box.setSelectionRange(end, end);
    this.box.scrollTop = (this.box.scrollHeight * (lines.length - 3)) / this.box.value.split("\n").length;
  }

  number() {
    const [gutter, line] = [find("#model-lines"), this.fault?.line ?? 0];
    const numbers = this.box.value.split("\n").map((_, at) => `${at + 1}\n`);
    const marked = element("mark", {}, numbers.slice(line - 1, line));
    gutter.replaceChildren(...(line ? [numbers.slice(0, line - 1).join(""), marked] : []), numbers.slice(line).join(""));
    gutter.scrollTop = this.box.scrollTop;
    this.box.style.setProperty("--line-at", String(line ? line - 1 : -9));
  }

  show() {
    const { box, fault, notes } = this;
    const usual = box.readOnly ? "This model comes with Hantadash." : "This text is running.";
    const words = fault ? [fault.message, "The last good model is still running."] : [usual, ...notes];
    // A screen reader would repeat words that are written again.
    if (this.said !== (this.said = words.join("\n"))) find("#model-said").replaceChildren(...words.map((text) => element("p", {}, [text])));
    for (const part of ["#model-said", "#tab-model"]) find(part).classList.toggle("faulty", Boolean(fault));
    box.ariaInvalid = fault ? "true" : null;
    find("#model-copy").hidden = !box.readOnly;
    find("#model-back").hidden = !this.typed || this.typed === box.value;
    find("#model-fault").hidden = !fault?.line;
    this.number();
  }

  /**
   * A choice in the Model menu. A published model is an ordinary change, which is left to pass.
   * @param {Event} event
   */
  chosen(event) {
    const { value } = /** @type {HTMLSelectElement} */ (event.target);
    const { config, session, change, openLink } = this.page;
    if (value === OWN_MODEL) {
      change({ tab: "model", enlarge: "" });
      this.open(this.typed || config.newModel);
      // Until that text proves good, the menu names the model that runs.
      this.page.emit("outfitted");
      this.page.emit("wanted");
    } else if (config.showcased.includes(value)) openLink(`preset=${value}&tab=${session.wanted.tab ?? config.defaults.tab}`);
    else return;
    event.stopPropagation();
  }
}

/** @param {Page} page */
export function bindEditor(page) {
  const editor = new Editor(page);
  const { box } = editor;
  for (const name of ["autocapitalize", "autocorrect", "autocomplete"]) box.setAttribute(name, "off");
  box.addEventListener("input", () => editor.edited());
  box.addEventListener("scroll", () => (find("#model-lines").scrollTop = box.scrollTop));
  find("#model-copy").addEventListener("click", () => editor.open(box.value));
  find("#model-new").addEventListener("click", () => editor.open(page.config.newModel));
  find("#model-back").addEventListener("click", () => editor.open(editor.typed));
  find("#model-fault").addEventListener("click", () => editor.goToFault());
  find("#input-model").addEventListener("change", (event) => editor.chosen(event));
  page.on("wanted", () => editor.follow());
}
