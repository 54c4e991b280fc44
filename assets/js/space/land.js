// The Space tab's map: joins the movie, its player and the brush to the page.
import { find } from "../model/page.js";
import { Brush } from "./brush.js";
import { Drawing } from "./drawing.js";
import { showKey } from "./key.js";
import { unpacked } from "./movie.js";
import { paletteOf } from "./palette.js";
import { Player } from "./player.js";
import { strokesOf } from "./strokes.js";

/** @typedef {import("./movie.js").Packed} Packed */

/** @type {Record<string, string>} */
const WET_PAINT = { h: "#5aa552", p: "#b9a77f", t: "#6a51a3", c: "#b8c0cc", r: "#d55e00" };

// Settings that leave the movie as it is.
const ASIDE = ["probe", "tab", "enlarge", "present", "sliders"];

/** @param {Record<string, string>} state */
const runOf = (state) => JSON.stringify(Object.entries(state).filter(([name]) => !ASIDE.includes(name)).sort());

/** @type {Player} */
let player;

// For the export of a still.
export const shownFrame = () => player.frame;

/** @param {import("../model/page.js").Page} page */
export function bindLand(page) {
  const { on, session, config } = page;
  const [land, canvas] = [find("#land"), /** @type {HTMLCanvasElement} */ (find("#land-map"))];
  const brush = new Brush(page, drawSoon);
  player = new Player(drawSoon);
  /** @type {Drawing | null} */
  let drawing = null;
  /** @type {Packed | undefined} */
  let newest;
  // The run that the movie is of, and the paint that it shows.
  let [held, dry] = ["", ""];
  let request = 0;
  const isHidden = () => Boolean(land.closest("[hidden], .set-aside"));

  function draw() {
    request = 0;
    const { movie } = player;
    if (!movie || isHidden()) return;
    if (drawing?.movie !== movie) {
      const dark = document.documentElement.dataset.theme === "dark";
      const palette = paletteOf((dark && config.dark[movie.colour]) || movie.colour, dark);
      showKey(movie, palette);
      drawing = new Drawing(canvas, movie, palette);
    }
    const { paint = "", probe = config.defaults.probe } = session.wanted;
    drawing.frame(player.frame, probe.split("_").map(Number));
    const wet = paint.startsWith(dry) ? strokesOf(paint).slice(strokesOf(dry).length) : [];
    for (const stroke of brush.stroke ? [...wet, brush.stroke] : wet) drawing.stroke(stroke, WET_PAINT[stroke.tool]);
    if (brush.cursor) drawing.cursor(brush.cursor, brush.radius);
  }

  function drawSoon() {
    request ||= requestAnimationFrame(draw);
  }

  function drawAfresh() {
    drawing = null;
    drawSoon();
  }

  /** @param {Packed | undefined} packed */
  async function receive(packed) {
    const [run, paint] = [runOf(session.confirmed), session.confirmed.paint ?? ""];
    newest = packed;
    land.classList.toggle("empty", !packed);
    if (!packed) return player.stop();
    const movie = await unpacked(packed);
    if (packed !== newest) return;
    // Neither the rest of a draft nor a moved probe starts it again.
    const isNew = run !== held;
    if (!isNew && player.movie?.complete && !movie.complete) return;
    [held, dry, brush.movie] = [run, paint, movie];
    land.classList.toggle("line", movie.shape[0] === 1);
    land.dataset.complete = String(movie.complete);
    player.load(movie, isNew);
    if (isHidden()) player.stop();
  }

  on("painted", ({ name, content }) => name === "land" && receive(content.movie ?? undefined));
  on("wanted", () => (isHidden() ? player.stop() : drawSoon()));
  on("opened", () => (player.chosen = false));
  new ResizeObserver(drawAfresh).observe(canvas);
  // Zooming changes the density of pixels, and not always the canvas's size.
  addEventListener("resize", drawAfresh);
  new MutationObserver(drawAfresh).observe(document.documentElement, { attributeFilter: ["data-theme"] });
}
