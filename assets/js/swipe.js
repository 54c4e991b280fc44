// A finger that lands on a slider may mean to scroll. The browser moves the thumb at once, so that
// move is held back until the touch turns out to be a tap or a sideways drag.

// How many pixels a finger travels before it has a direction.
const SLOP = 8;

/**
 * @typedef {object} Gesture
 * @property {HTMLInputElement} slider
 * @property {number} x
 * @property {number} y
 * @property {string} before The slider's value when the finger landed.
 * @property {string} asked The value under the finger.
 * @property {boolean} scrolls
 */

/** @type {Gesture | null} */
let gesture = null;

function letThrough() {
  if (!gesture || gesture.scrolls) return;
  const { slider, before, asked } = gesture;
  gesture = null;
  if (asked === before) return;
  slider.value = asked;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {PointerEvent} event */
function land({ target, pointerType, clientX: x, clientY: y }) {
  const onSlider = pointerType === "touch" && target instanceof HTMLInputElement && target.type === "range";
  gesture = onSlider ? { slider: target, x, y, before: target.value, asked: target.value, scrolls: false } : null;
}

/** @param {PointerEvent} event */
function move({ pointerType, clientX, clientY }) {
  if (!gesture || pointerType !== "touch") return;
  const [across, down] = [Math.abs(clientX - gesture.x), Math.abs(clientY - gesture.y)];
  if (Math.max(across, down) < SLOP) return;
  if (across > down) letThrough();
  else gesture.scrolls = true;
}

/** @param {Event} event */
function holdBack(event) {
  if (!gesture || event.target !== gesture.slider) return;
  event.stopImmediatePropagation();
  gesture.asked = gesture.slider.value;
  gesture.slider.value = gesture.before;
}

// On the window and capturing, so that these come before the controls' own listeners.
addEventListener("pointerdown", land, true);
addEventListener("pointermove", move, true);
addEventListener("input", holdBack, true);
addEventListener("pointerup", letThrough, true);
// The browser cancels the pointer when it starts to scroll, but the touch still reaches the slider.
addEventListener("pointercancel", () => gesture && (gesture.scrolls = true), true);
for (const end of ["touchend", "touchcancel", "keydown"]) addEventListener(end, () => (gesture = null), true);
