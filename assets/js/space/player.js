// The movie's clock: play, pause and the slider of time.
import { find } from "../model/page.js";
import { frameAt, rounded } from "./movie.js";

// The whole horizon takes this many milliseconds.
const LENGTH = 8000;
// A longer gap between animation frames is a stall or a hidden window, and skips nothing.
const LONGEST_GAP = 250;
const CALM = matchMedia("(prefers-reduced-motion: reduce)");

export class Player {
  /** @type {import("./movie.js").Movie | null} */
  movie = null;
  time = 0;
  playing = false;
  // Whether the user stopped at this time, which a new scenario then keeps.
  chosen = false;
  #request = 0;
  #button = find("#land-play");
  #slider = /** @type {HTMLInputElement} */ (find("#land-time"));
  #onFrame;

  /** @param {() => void} onFrame */
  constructor(onFrame) {
    this.#onFrame = onFrame;
    this.#button.addEventListener("click", () => {
      if (!this.movie) return;
      const { complete, t } = this.movie;
      if (!this.playing && complete && this.frame === t.length - 1) this.time = 0;
      this.chosen = this.playing;
      this.#run(!this.playing);
    });
    this.#slider.addEventListener("input", (event) => {
      event.stopPropagation(); // it is no slider of the scenario, and has no film to fetch
      if (!this.movie) return;
      this.time = (this.movie.horizon * this.#slider.valueAsNumber) / Number(this.#slider.max);
      this.chosen = true;
      this.#run(false);
    });
  }

  get frame() {
    return this.movie ? frameAt(this.movie, this.time) : 0;
  }

  /** @param {import("./movie.js").Movie} movie @param {boolean} isNew False for more of the same run. */
  load(movie, isNew) {
    const { t, horizon } = (this.movie = movie);
    this.#slider.max = String(t.length > 1 ? Math.round(horizon / (t[1] - t[0])) : 1);
    if (!isNew || this.chosen) return this.#run(this.playing);
    const moves = this.playing || !CALM.matches;
    this.time = moves ? 0 : horizon;
    this.#run(moves);
  }

  stop() {
    if (this.playing) this.#run(false);
  }

  /** @param {boolean} playing */
  #run(playing) {
    cancelAnimationFrame(this.#request);
    this.playing = playing;
    this.#button.textContent = playing ? "Pause" : "Play";
    this.#show();
    if (playing) this.#request = requestAnimationFrame((now) => this.#advance(now, now));
  }

  /** @param {number} before @param {number} now */
  #advance(before, now) {
    if (!this.movie) return;
    const { t, horizon, complete } = this.movie;
    const [shown, last] = [this.frame, t[t.length - 1]];
    const gone = (horizon * Math.min(now - before, LONGEST_GAP)) / LENGTH;
    this.time = Math.max(this.time, Math.min(this.time + gone, last));
    if (this.frame !== shown) this.#show();
    // At the end of a draft it waits, and `load` takes it on.
    if (this.time < last) this.#request = requestAnimationFrame((next) => this.#advance(now, next));
    else if (complete) this.#run(false);
  }

  #show() {
    if (!this.movie) return;
    const { t, horizon, unit } = this.movie;
    const [slider, time] = [this.#slider, t[this.frame]];
    const words = `${unit[0].toUpperCase()}${unit.slice(1)} ${horizon >= 100 ? Math.round(time) : rounded(time)}`;
    slider.valueAsNumber = Math.round((Number(slider.max) * time) / horizon);
    slider.style.setProperty("--filled", `${(100 * time) / horizon}%`);
    slider.ariaValueText = find("#land-now").textContent = words;
    this.#onFrame();
  }
}
