// Marks the glossary's terms in the verdict and the readings, and opens an entry beside its term.
import { element, find } from "../model/page.js";

const PLACES = "#verdict-headline, #verdict-detail, #verdict-r0, :is(.panel, #welcome) > .reading > :is(.words, .badge)";
const EDGE = 8;

/** @typedef {{term: string, meaning: string, pattern: string}} Entry */

/**
 * Wraps the first mention of each term, and leaves the text as it is.
 * @param {Element} place
 * @param {RegExp} mentions It has a group for each entry.
 * @param {string[]} names The model's own, among which E1 is not an equilibrium.
 */
function mark(place, mentions, names) {
  if (place.firstElementChild) return;
  const [text, seen] = [place.textContent ?? "", new Set()];
  /** @type {(Node | string)[]} */
  const parts = [];
  let from = 0;
  for (const found of text.matchAll(mentions)) {
    const entry = found.slice(1).findIndex(Boolean);
    if (seen.has(entry) || (names.includes(found[0]) && /^E\d$/.test(found[0]))) continue;
    seen.add(entry);
    // A <button> would not break across lines as its sentence does.
    const traits = { class: "term", role: "button", tabindex: 0, "aria-expanded": false, "data-entry": entry };
    parts.push(text.slice(from, found.index), element("span", traits, [found[0]]));
    from = found.index + found[0].length;
  }
  if (from) place.replaceChildren(...parts, text.slice(from));
}

/** @param {HTMLElement} note @param {Element} term */
function putBeside(note, term) {
  const [word, { width, height }] = [term.getBoundingClientRect(), note.getBoundingClientRect()];
  const fitsBelow = word.bottom + height + 2 * EDGE < innerHeight;
  note.style.left = `${Math.max(EDGE, Math.min(word.left, innerWidth - width - EDGE))}px`;
  note.style.top = `${Math.max(0, fitsBelow ? word.bottom + EDGE : word.top - height - EDGE)}px`;
}

/** @param {Entry[]} entries @param {import("../model/page.js").Page["on"]} on */
function bindNote(entries, on) {
  const note = find("#term-note");
  /** @type {HTMLElement | null} */
  let opened = null;

  function close() {
    if (!opened) return;
    opened.ariaExpanded = "false";
    opened = null;
    note.replaceChildren();
  }

  /** @param {Event} event @returns {HTMLElement | null} */
  const termOf = ({ target }) => (target instanceof Element ? target.closest(".term") : null);

  /** @param {HTMLElement | null} term */
  function toggle(term) {
    const wasOpen = term === opened;
    close();
    if (!term || wasOpen) return;
    const entry = entries[Number(term.dataset.entry)];
    note.append(element("b", {}, [entry.term]), " ", entry.meaning);
    (opened = term).ariaExpanded = "true";
    putBeside(note, term);
  }

  document.addEventListener("click", (event) => event.composedPath().includes(note) || toggle(termOf(event)));
  // Ahead of the document's listeners, so that Escape does not also end a presentation.
  addEventListener("keydown", (event) => {
    const term = termOf(event);
    if (event.key === "Escape" && opened) close();
    else if (term && ["Enter", " "].includes(event.key)) toggle(term);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
  document.addEventListener("focusin", ({ target }) => target === opened || close());
  const follow = () => opened && (opened.isConnected ? putBeside(note, opened) : close());
  for (const moved of ["scroll", "resize"]) addEventListener(moved, follow, true);
  on("touched", close);
}

/** @param {import("../model/page.js").Page} page */
export function bindTerms({ config, on, session }) {
  const entries = /** @type {Entry[]} */ (/** @type {any} */ (config).glossary);
  const mentions = new RegExp(`\\b(?:${entries.map(({ pattern }) => `(${pattern})`).join("|")})(?!\\w)`, "g");
  const places = [...document.querySelectorAll(PLACES)];
  const changed = new Set(places);

  // While a slider moves, its words stay plain.
  function markChanged() {
    if (session.sliding) return;
    for (const place of changed) mark(place, mentions, session.model?.names ?? []);
    changed.clear();
    observer.takeRecords();
  }
  const observer = new MutationObserver((records) => {
    for (const { target } of records) changed.add(/** @type {Element} */ (target));
    markChanged();
  });
  for (const place of places) observer.observe(place, { childList: true });
  on("frame", () => queueMicrotask(markChanged));
  bindNote(entries, on);
}
