// Draws the flow diagram that hantadash/figures/flows/diagram.py makes, and runs its slider of time.
import { filled } from "../film/reel.js";
import { element, find } from "./page.js";

/**
 * @typedef {object} Diagram
 * @property {any[]} nodes
 * @property {string} [words] It and the rest are missing from a frame of a film.
 * @property {string[]} stops The times that the slider has.
 * @property {number} stop
 * @property {any[]} reel The nodes, as a template over those times.
 */

/**
 * @param {any} node Text, or [tag, attributes, ...children].
 * @returns {Node | string}
 */
export function drawn(node) {
  if (typeof node === "string") return node;
  const [tag, attributes, ...children] = node;
  return element(tag, attributes, children.map(drawn), tag === "p" ? undefined : "http://www.w3.org/2000/svg");
}

/** @param {import("./page.js").Page} page */
export function bindDiagram({ on, change }) {
  const panel = find("[data-panel=flows]");
  const [picture, slider] = [find(".diagram", panel), /** @type {HTMLInputElement} */ (find(".moment input", panel))];
  /** @type {Diagram | null} */
  let settled = null;
  // Whether the slider is ahead of the settled view, whose late picture must not pull it back.
  let moving = false;

  const show = (/** @type {any[]} */ nodes) => picture.replaceChildren(...nodes.map(drawn));
  function showThumb() {
    slider.style.setProperty("--filled", `${(100 * slider.valueAsNumber) / Number(slider.max)}%`);
    slider.ariaValueText = settled?.stops[slider.valueAsNumber] ?? null;
  }

  on("painted", (/** @type {{name: string, content: {diagram?: Diagram}}} */ { name, content: { diagram } }) => {
    if (name !== "flows") return;
    picture.hidden = slider.disabled = !diagram;
    if (!diagram) return;
    if (diagram.words) settled = diagram;
    if (moving) return;
    show(diagram.nodes);
    if (!diagram.words) return;
    picture.ariaLabel = diagram.words;
    Object.assign(slider, { max: diagram.stops.length - 1, value: diagram.stop });
    showThumb();
  });
  slider.addEventListener("input", (event) => {
    event.stopPropagation(); // it is no slider of the scenario, and has no film to fetch
    if (!settled) return;
    moving = true;
    show(filled(settled.reel, [], slider.valueAsNumber));
    /** @type {HTMLInputElement} */ (find("#input-flow_month")).value = settled.stops[slider.valueAsNumber];
    showThumb();
  });
  slider.addEventListener("change", () => {
    const isEnd = slider.value === slider.max;
    if (settled) change({ flow_month: isEnd ? "" : settled.stops[slider.valueAsNumber] });
  });
  on("frame", ({ behind }) => (moving &&= behind || slider.matches(":active")));
}
