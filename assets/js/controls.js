// Connects the controls that widgets.py lays out to the session, in both directions.
import { actions, all, config, emit, on, one, setAttribute, setText } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { change, inEffect, openLink, session, setDragging, slide, valueOf } from "./session.js";

let controls = [];
let conditional = [];
const written = new Map(); // what each control was last told to show
let faulty = null; // the control that shows a message, and keeps the text that caused it
let held = false; // whether the pointer holds a slider
let lastUsed = null;
let refusedNotice = false;

const listOf = (text) => text.split(",").filter(Boolean);

// Each key names an input, or several of which any may match. "*" allows all but a blank.
function holds(when) {
  const allows = (allowed, value) =>
    allowed.includes("*") ? value !== "" : listOf(value).some((one) => allowed.includes(one));
  return Object.entries(when).every(([names, allowed]) => names.split("|").some((name) => allows(allowed, inEffect(name))));
}

function moveThumb(slider, name, text) {
  const position = config.logarithmic.includes(name) ? Math.log10(text) : Number(text);
  if (!Number.isFinite(position) || text === "") return;
  if (!(held && slider.matches(":active"))) slider.value = position;
  slider.setAttribute("aria-valuetext", text);
  slider.style.setProperty("--filled", `${(100 * (slider.value - slider.min)) / (slider.max - slider.min)}%`);
}

function show(control, name, value) {
  const entry = one("[id^=input-]", control) ?? control;
  if (control.matches(".several")) {
    for (const toggle of all(".toggle", control)) {
      setAttribute(toggle, "aria-pressed", listOf(value).includes(toggle.value));
    }
  } else if (entry.matches("button")) setAttribute(entry, "aria-pressed", value === "1");
  else if (name === "model" && value.startsWith("~")) entry.value = "~";
  else if (entry.matches("select") || control !== faulty) entry.value = value;
  const slider = one("[type=range]", control);
  if (slider) moveThumb(slider, name, value);
}

function sync() {
  for (const control of controls) {
    const { name } = control.dataset;
    const value = inEffect(name);
    if (written.get(control) === value) continue;
    written.set(control, value);
    show(control, name, value);
  }
  for (const [element, when] of conditional) {
    const hidden = !holds(when);
    if (element.hidden !== hidden) element.hidden = hidden;
  }
  for (const tab of all("[role=tab]")) {
    const selected = tab.id === `tab-${valueOf("tab")}`;
    setAttribute(tab, "aria-selected", selected);
    setAttribute(tab, "tabindex", selected ? 0 : -1);
  }
}

function clearFault() {
  if (refusedNotice) dismiss();
  refusedNotice = false;
  if (!faulty) return;
  setText(one(".fault", faulty), "");
  one("input, select", faulty).removeAttribute("aria-invalid");
  written.delete(faulty);
  faulty = null;
}

// Drops what was typed in a box and is not in the scenario. Says whether there was any.
export function dropTyping(box) {
  const control = box.closest("[data-name]");
  if (box.value === inEffect(control.dataset.name)) return false;
  if (control === faulty) clearFault();
  written.delete(control);
  sync();
  return true;
}

function showFault({ name, message, touched }) {
  clearFault();
  const blamed = touched.includes(name) ? name : touched.at(-1);
  const control = lastUsed?.dataset.name === blamed ? lastUsed : null;
  if (control?.checkVisibility()) {
    faulty = control;
    setText(one(".fault", control), message);
    one("input, select", control).setAttribute("aria-invalid", "true");
    one(".fault", control).scrollIntoView({ block: "nearest" });
  } else {
    notify(message);
    refusedNotice = true;
  }
}

function slid({ target }) {
  if (target.type !== "range") return;
  lastUsed = target.closest("[data-name]");
  const { name } = lastUsed.dataset;
  emit("sliding", target);
  const value = config.logarithmic.includes(name) ? (10 ** target.value).toPrecision(2) : target.value;
  if (valueOf(name) !== String(Number(value))) slide(name, String(Number(value)));
}

function entered({ target }) {
  const control = target.closest("[data-name]");
  if (!control || !target.id.startsWith("input-")) return;
  lastUsed = control;
  const { name, clears } = control.dataset;
  change({ [name]: target.value, ...(clears && { [clears]: "" }) });
}

function pressed({ target }) {
  const button = target.closest("button");
  if (!button) return;
  const { name } = button.closest("[data-name]")?.dataset ?? {};
  if (button.dataset.set) change(JSON.parse(button.dataset.set));
  else if (button.dataset.open) openLink(button.dataset.open);
  else if (button.dataset.do) actions[button.dataset.do](button);
  else if (button.matches(".several .toggle")) {
    const chosen = new Set(listOf(inEffect(name)));
    if (!chosen.delete(button.value)) chosen.add(button.value);
    change({ [name]: [...chosen].join(",") });
  } else if (button.matches(".toggle") && name) change({ [name]: valueOf(name) === "1" ? "0" : "1" });
}

actions.expand = (button) => setAttribute(button, "aria-expanded", button.getAttribute("aria-expanded") !== "true");

function moveAmongTabs(event) {
  const tabs = all("[role=tab]");
  const at = tabs.indexOf(event.target);
  const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
  if (at < 0 || to === undefined) return;
  event.preventDefault();
  const next = tabs.at(to % tabs.length);
  next.focus();
  next.click();
}

function makeInputs() {
  for (const place of all("[data-input]:empty")) {
    const input = place.appendChild(document.createElement("input"));
    for (const entry of Object.entries(JSON.parse(place.dataset.input))) input.setAttribute(...entry);
  }
}

function letGo() {
  if (!held) return;
  held = false;
  setDragging(false);
  // A thumb that was dragged to a refused value goes back to the last good one.
  for (const control of controls) if (control.contains(document.activeElement)) written.delete(control);
  sync();
}

export function bindControls() {
  makeInputs();
  controls = all("[data-name]");
  on("outfitted", () => {
    makeInputs();
    controls = all("[data-name]");
    written.clear();
  });
  conditional = all("[data-when]").map((element) => [element, JSON.parse(element.dataset.when)]);
  document.addEventListener("input", slid);
  document.addEventListener("change", entered);
  document.addEventListener("click", pressed);
  one("#tabs").addEventListener("keydown", moveAmongTabs);
  document.addEventListener("pointerdown", ({ target }) => {
    held = target.type === "range";
    if (held) setDragging(true);
  });
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, letGo, true);
  on("wanted", sync);
  on("touched", clearFault);
  on("refused", showFault);
  on("frame", ({ verdict, forced, behind }) => {
    one("main").classList.toggle("forced", forced);
    if (!behind || !document.body.matches(".filming")) emit("verdict", verdict);
  });
  on("verdict", (verdict) => {
    for (const part of ["headline", "detail", "r0"]) setText(one(`#verdict-${part}`), verdict[part]);
    setAttribute(one("#verdict"), "data-tone", verdict.tone);
    one("#verdict-odds").hidden = !verdict.odds || valueOf("tab") === "chance";
    // A screen reader would otherwise read every frame of a drag.
    setAttribute(one("#verdict"), "aria-busy", session.dragging);
  });
  on("released", () => setAttribute(one("#verdict"), "aria-busy", false));
}
