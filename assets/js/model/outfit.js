// Fits the page to the model: its own controls, the options of each menu, and the unit of time.
import { element, find } from "./page.js";

/** @typedef {import("./page.js").Description} Description */

/** @type {Record<string, string>} */
const ATTRIBUTES = { className: "class", htmlFor: "for" };
const SHORT_LIST = 10;

/** @type {[Text, string][]} */
const timeWords = [];

/**
 * Dash would draw a component some time later, and the controls must be there for this frame.
 * @param {any} component
 * @returns {Node | string}
 */
function built(component) {
  if (typeof component === "string") return component;
  const { children, ...props } = component.props;
  const attributes = Object.fromEntries(Object.entries(props).map(([name, value]) => [ATTRIBUTES[name] ?? name, value]));
  return element(component.type.toLowerCase(), attributes, [children ?? []].flat().map(built));
}

/**
 * @param {Element} menu
 * @param {[string, string][]} options
 */
function entries(menu, options) {
  if (menu.matches("select")) return options.map(([value, text]) => new Option(text, value));
  const toggles = options.map(([value, text]) => element("button", { type: "button", class: "toggle", value }, [text]));
  const expand = element("button", { type: "button", "data-do": "expand", "aria-expanded": false }, ["Choose…"]);
  return [find("span", menu), ...toggles, ...(options.length > SHORT_LIST ? [expand] : [])];
}

/** @param {Description["menus"]} menus */
function fillMenus(menus) {
  for (const [name, options] of Object.entries(menus)) {
    for (const menu of document.querySelectorAll(`[data-name="${name}"] select, .several[data-name="${name}"]`)) {
      menu.replaceChildren(...entries(menu, options));
    }
  }
}

/** @param {Description["symbols"]} symbols @param {Description["sliders"]} sliders */
function fitControls(symbols, sliders) {
  for (const [name, symbol] of Object.entries(symbols)) {
    for (const place of document.querySelectorAll(`[data-name="${name}"] .symbol`)) place.textContent = symbol;
  }
  for (const [name, ends] of Object.entries(sliders)) Object.assign(find(`#slider-${name}`), ends);
}

function findTimeWords() {
  for (const part of document.querySelectorAll("#sidebar :is(label, .unit, .help), .toolbar .setting > label")) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = /** @type {Text} */ (texts.currentNode);
      if (/month|year/.test(text.data)) timeWords.push([text, text.data]);
    }
  }
}

/** @param {import("./page.js").Page} page */
export function bindOutfit({ config, on, emit }) {
  const usual = config.defaults;
  let fitted = "";
  findTimeWords();
  on("described", (/** @type {Description} */ { defaults, acting, controls, menus, wording, symbols, sliders }) => {
    config.defaults = { ...usual, ...defaults, acting };
    // Most edits change no control.
    if (fitted === (fitted = JSON.stringify([controls, menus, wording, symbols, sliders]))) return;
    const pointed = document.querySelector(".pointed")?.getAttribute("data-name");
    for (const [group, components] of Object.entries(controls)) find(`#controls-${group}`).replaceChildren(...components.map(built));
    fillMenus(menus);
    fitControls(symbols, sliders);
    for (const [text, words] of timeWords) text.data = words.replace(/\w+/g, (word) => (Object.hasOwn(wording, word) ? wording[word] : word));
    emit("outfitted");
    if (pointed) emit("pointed", pointed);
  });
}
