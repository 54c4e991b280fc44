// What the scripts in this folder share. main.mjs hands them the rest of the page as a `Page`.

/** @typedef {import("../calls.js").Message} Message */

/**
 * As `description` in hantadash/web/replies/models.py makes it.
 * @typedef {object} Description
 * @property {string} key
 * @property {string} written The model as the state holds it.
 * @property {boolean} carried Whether links and exports carry its text.
 * @property {string[]} names
 * @property {string} text
 * @property {string[]} notes
 * @property {string} acting
 * @property {Record<string, string>} defaults
 * @property {Record<string, string>} symbols
 * @property {Record<string, {min: string, max: string, step: string}>} sliders
 * @property {Record<string, Message[]>} controls Dash components, by group.
 * @property {Record<string, [string, string][]>} menus
 * @property {Record<string, string>} wording
 */

/**
 * @typedef {object} Page
 * @property {{defaults: Record<string, string>, showcased: string[], newModel: string, dark: Record<string, string>}} config
 * @property {{wanted: Record<string, string>, confirmed: Record<string, string>, model: Description | null, sliding: boolean}} session
 * @property {(event: string, listener: (detail: any) => void) => void} on
 * @property {(event: string, detail?: any) => void} emit
 * @property {(values: Record<string, string>) => void} change
 * @property {(query: string) => void} openLink
 */

// A user's own model is packed behind this sign, which alone is its value in the Model menu.
export const OWN_MODEL = "~";

/** @param {string} selector @param {ParentNode} root */
export const find = (selector, root = document) => /** @type {HTMLElement} */ (root.querySelector(selector));

/**
 * Children that are strings stay text, whatever they hold.
 * @param {string} tag
 * @param {Record<string, any>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, children = [], namespace = "http://www.w3.org/1999/xhtml") {
  const made = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
