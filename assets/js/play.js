// Sweeps a slider from one end to the other.
import { actions, on, one, pause } from "./dom.js";
import { setDragging } from "./session.js";

const SWEEP = 8000;
const CALM = matchMedia("(prefers-reduced-motion: reduce)");
let playing = null;

function stop() {
  if (!playing) return;
  playing.setAttribute("aria-pressed", false);
  playing = null;
  setDragging(false);
}

actions.play = async (button) => {
  const wasPlaying = playing === button;
  stop();
  if (wasPlaying) return;
  playing = button;
  button.setAttribute("aria-pressed", true);
  setDragging(true);
  const slider = one("[type=range]", button.parentElement);
  const [low, high, began] = [Number(slider.min), Number(slider.max), performance.now()];
  while (playing === button) {
    const part = Math.min((performance.now() - began) / SWEEP, 1);
    slider.value = low + part * (high - low);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    if (part === 1) stop();
    // With reduced motion it shows a few stills.
    await (CALM.matches ? pause(1000) : new Promise(requestAnimationFrame));
  }
};

on("refused", stop);
document.addEventListener("keydown", ({ key }) => key === "Escape" && stop());
document.addEventListener("pointerdown", ({ target }) => target === playing || stop(), true);
