// The tools, used with a mouse, a finger or the keyboard.
import { find } from "../model/page.js";
import { LONGEST, simplified, written } from "./strokes.js";

/** @typedef {import("./strokes.js").Point} Point */

export const INSPECT = "i";
// In units of length: how far a simplified stroke may stray, and an arrow key's step.
const [STRAY, STRIDE] = [1, 4];
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PRESSES = [" ", "Enter"];
const FULL = "The painting is full, so that stroke was not added. The rest is kept. Undo a stroke, or clear the painting.";

export class Brush {
  tool = INSPECT;
  /** @type {import("./strokes.js").Stroke | null} */
  stroke = null;
  /** @type {Point | null} */
  cursor = null;
  /** @type {import("./movie.js").Movie | null} */
  movie = null;
  #canvas = find("#land-map");
  #size = /** @type {HTMLInputElement} */ (find("#land-brush"));
  #page;
  #onChange;

  /** @param {import("../model/page.js").Page} page @param {() => void} onChange */
  constructor(page, onChange) {
    this.#page = page;
    this.#onChange = onChange;
    this.#bindTools();
    this.#bindPointer();
    this.#bindKeys();
  }

  get radius() {
    return this.tool === INSPECT ? 0 : this.#size.valueAsNumber;
  }

  #bindTools() {
    const [size, clear] = [this.#size, /** @type {HTMLButtonElement} */ (find("#land-clear"))];
    const buttons = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#land-tools [data-tool]"))];
    for (const button of buttons) {
      button.addEventListener("click", () => {
        this.tool = String(button.dataset.tool);
        for (const other of buttons) other.ariaPressed = String(other === button);
        this.#canvas.classList.toggle("painting", this.tool !== INSPECT);
      });
    }
    const fill = () => size.style.setProperty("--filled", `${(100 * (size.valueAsNumber - Number(size.min))) / (Number(size.max) - Number(size.min))}%`);
    fill();
    size.addEventListener("input", (event) => {
      event.stopPropagation(); // it is no slider of the scenario
      fill();
    });
    clear.addEventListener("click", () => this.#page.change({ paint: "" }));
    this.#page.on("wanted", () => (clear.disabled = !this.#page.session.wanted.paint));
    this.#page.on("touched", () => find("#land-full").replaceChildren());
  }

  #bindPointer() {
    const canvas = this.#canvas;
    const follow = (/** @type {MouseEvent} */ { clientX, clientY }) => {
      const [box, side] = [canvas.getBoundingClientRect(), this.movie?.side ?? 0];
      this.#moveTo((side * (clientX - box.x)) / box.width, (side * (clientY - box.y)) / box.height);
    };
    // A click, unlike a press, does not come from a finger that scrolls.
    canvas.addEventListener("click", (event) => {
      if (this.tool !== INSPECT) return;
      follow(event);
      this.#inspect();
      this.#leave();
    });
    canvas.addEventListener("pointerdown", (event) => {
      if (this.tool === INSPECT || !event.isPrimary || event.button) return;
      canvas.setPointerCapture(event.pointerId);
      follow(event);
      this.#begin();
    });
    canvas.addEventListener("pointermove", (event) => event.isPrimary && this.tool !== INSPECT && follow(event));
    canvas.addEventListener("pointerup", (event) => event.isPrimary && this.#finish());
    for (const name of ["pointercancel", "pointerleave"]) {
      canvas.addEventListener(name, (event) => /** @type {PointerEvent} */ (event).isPrimary && this.#leave());
    }
  }

  #bindKeys() {
    const canvas = this.#canvas;
    const here = () => this.cursor ?? this.movie?.probe ?? [0, 0];
    canvas.addEventListener("focus", () => canvas.matches(":focus-visible") && this.#moveTo(...here()));
    canvas.addEventListener("blur", () => this.#leave());
    canvas.addEventListener("keydown", (event) => {
      const [arrow, [x, y]] = [ARROWS[event.key], here()];
      if (event.key === "Escape") this.#leave();
      if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || PRESSES.includes(event.key))) return;
      event.preventDefault();
      if (arrow) {
        const stride = event.shiftKey ? 1 : STRIDE;
        this.#moveTo(x + stride * arrow[0], y + stride * arrow[1]);
        find("#land-said").textContent = `${here()[0]} across, ${here()[1]} down`;
      } else if (!event.repeat) {
        this.#moveTo(x, y);
        if (this.tool === INSPECT) this.#inspect();
        else this.#begin();
      }
    });
    canvas.addEventListener("keyup", ({ key }) => PRESSES.includes(key) && this.#finish());
  }

  /** @param {number} x @param {number} y */
  #moveTo(x, y) {
    if (!this.movie) return;
    const last = this.movie.side - 1;
    const point = /** @type {Point} */ ([x, y].map((value) => Math.min(Math.max(Math.floor(value), 0), last)));
    if (String(point) === String(this.cursor)) return;
    this.cursor = point;
    this.stroke?.points.push(point);
    this.#onChange();
  }

  #leave() {
    this.cursor = this.stroke = null;
    this.#onChange();
  }

  #inspect() {
    if (this.cursor) this.#page.change({ probe: this.cursor.join("_") });
  }

  #begin() {
    this.stroke = this.cursor && { tool: this.tool, radius: this.radius, points: [this.cursor] };
    this.#onChange();
  }

  #finish() {
    const { stroke } = this;
    if (!stroke) return;
    this.stroke = null;
    const text = written({ ...stroke, points: simplified(stroke.points, STRAY) });
    const paint = [this.#page.session.wanted.paint, text].filter(Boolean).join("*");
    if (paint.length <= LONGEST) this.#page.change({ paint });
    else find("#land-full").textContent = FULL;
    this.#onChange();
  }
}
