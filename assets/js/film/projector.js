// Plays a slider's film while the slider moves. It is fetched as soon as the pointer or the focus
// reaches the slider, and each animation frame then shows the solver's result at the current stop.
import { ask } from "../calls.js";
import { Library } from "./library.js";

/** @typedef {import("../calls.js").Message} Message */

/**
 * What the projector needs of the page.
 * @typedef {object} Stage
 * @property {(name: string) => {key: string, request: Message} | null} describe All but this slider.
 * @property {(frame: Record<string, any> | null) => void} show Null while it is missing.
 */

/** @param {HTMLInputElement} slider */
const stopOf = (slider, value = slider.value) => Math.round((Number(value) - Number(slider.min)) / Number(slider.step));

/** @param {EventTarget | null} target */
function sliderAt(target) {
  const track = target instanceof Element ? target.closest(".track") : null;
  return track?.querySelector("input") ?? null;
}

export class Projector {
  /** @type {HTMLInputElement | null} The slider that is ahead of the settled view. */
  moving = null;
  /** @type {HTMLInputElement | null} */
  pointedAt = null;
  due = false;
  library = new Library((request) => ask("film", request), () => this.showSoon());

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    for (const event of ["pointerover", "pointerdown", "focusin"]) {
      document.addEventListener(event, ({ target }) => {
        if (event === "pointerover") this.pointedAt = sliderAt(target);
        const slider = sliderAt(target);
        // A pointer that strays over another slider in a drag must not stop the film that plays.
        if (slider && !(event === "pointerover" && this.moving)) this.filmOf(slider);
      });
    }
  }

  /** @param {HTMLInputElement} slider */
  filmOf(slider) {
    const found = this.stage.describe(slider.id.replace("slider-", ""));
    return found && this.library.open(found.key, found.request, stopOf(slider, slider.max) + 1, () => stopOf(slider));
  }

  /**
   * A coarse film has only some stops. A drag keeps to them, so the value shown is the one solved.
   * @param {HTMLInputElement} slider
   */
  snap(slider) {
    const stride = this.filmOf(slider)?.stride ?? 1;
    const [stop, last] = [stopOf(slider), stopOf(slider, slider.max)];
    if (stride < 2 || stop === last) return;
    slider.value = String(Number(slider.min) + Math.min(Math.round(stop / stride) * stride, last) * Number(slider.step));
  }

  /** @param {HTMLInputElement} slider */
  follow(slider) {
    this.moving = slider;
    this.showSoon();
  }

  // The settled view has caught up, or something else has changed. The films at hand may be new.
  halt() {
    this.moving = null;
    const slider = this.pointedAt ?? sliderAt(document.activeElement);
    if (slider) this.filmOf(slider);
    else this.library.rest();
  }

  showSoon() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame(() => {
      this.due = false;
      const film = this.moving && this.filmOf(this.moving);
      if (film && this.moving) this.stage.show(film.frame(stopOf(this.moving)));
    });
  }
}
