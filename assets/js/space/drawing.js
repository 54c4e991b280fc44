// Draws a frame of the movie, its ground, and the paint that it does not yet show.
import { GOOD, TRAPPED } from "./movie.js";

/** @typedef {import("./movie.js").Movie} Movie */
/** @typedef {import("./strokes.js").Stroke} Stroke */

// Between the dots of good habitat, and between the lines of a trapped zone, in CSS pixels.
const WEAVE = 8;

/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** @param {number} width @param {number} height */
const blank = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

// For one movie, size and theme. All lengths are in the screen's own pixels.
export class Drawing {
  /** @type {Map<number, {area: Path2D, edge: Path2D}>} */
  #regions = new Map();

  /** @param {HTMLCanvasElement} canvas @param {Movie} movie @param {import("./palette.js").Palette} palette */
  constructor(canvas, movie, palette) {
    const { width, height } = canvas.getBoundingClientRect();
    this.width = canvas.width = Math.max(Math.round(width * devicePixelRatio), 1);
    this.height = canvas.height = Math.max(Math.round(height * devicePixelRatio), 1);
    this.thin = devicePixelRatio * Math.max(1, height / 450);
    this.pen = penOf(canvas);
    this.movie = movie;
    this.palette = palette;
    this.isLine = movie.shape[0] === 1;
    this.cells = blank(movie.shape[1], movie.shape[0]);
    this.ground = this.#ground();
  }

  /** @param {number} mask A bit for each kind of ground that belongs to it. */
  #region(mask) {
    const known = this.#regions.get(mask);
    if (known) return known;
    const { kinds, shape: [rows, columns] } = this.movie;
    const region = { area: new Path2D(), edge: new Path2D() };
    const inside = (/** @type {number} */ row, /** @type {number} */ column) =>
      row >= 0 && row < rows && column >= 0 && column < columns && Boolean((mask >> kinds[row * columns + column]) & 1);
    const x = (/** @type {number} */ column) => Math.round((column * this.width) / columns);
    const y = (/** @type {number} */ row) => Math.round((row * this.height) / rows);
    for (let row = 0; row <= rows; row++) {
      for (let column = 0, began = 0; column <= columns; column++) {
        const own = inside(row, column);
        if (own !== inside(row, column - 1)) {
          region.edge.moveTo(x(column), y(row));
          region.edge.lineTo(x(column), y(row + 1));
          if (own) began = column;
          else region.area.rect(x(began), y(row), x(column) - x(began), y(row + 1) - y(row));
        }
        if (own !== inside(row - 1, column)) {
          region.edge.moveTo(x(column), y(row));
          region.edge.lineTo(x(column + 1), y(row));
        }
      }
    }
    this.#regions.set(mask, region);
    return region;
  }

  /** @param {(pen: CanvasRenderingContext2D, size: number) => void} mark */
  #pattern(mark) {
    const size = Math.round(WEAVE * this.thin);
    const tile = blank(size, size);
    mark(penOf(tile), size);
    return /** @type {CanvasPattern} */ (this.pen.createPattern(tile, "repeat"));
  }

  // Ground is told by texture, so that a colour always means one population.
  #ground() {
    const layer = blank(this.width, this.height);
    const pen = penOf(layer);
    const both = 1 << (GOOD | TRAPPED);
    const [good, trapped] = [GOOD, TRAPPED].map((kind) => this.#region((1 << kind) | both));
    pen.fillStyle = this.#pattern((tile, size) => {
      tile.fillStyle = this.palette.grass;
      tile.arc(size / 2, size / 2, 1.1 * this.thin, 0, 2 * Math.PI);
      tile.fill();
    });
    pen.globalAlpha = 0.6;
    pen.fill(good.area);
    Object.assign(pen, { strokeStyle: this.palette.grass, lineWidth: this.thin }).stroke(good.edge);
    pen.fillStyle = this.#pattern((tile, size) => {
      for (const shift of [-size, 0, size]) {
        tile.moveTo(shift - 1, size + 1);
        tile.lineTo(shift + size + 1, -1);
      }
      Object.assign(tile, { strokeStyle: this.palette.ink, lineWidth: this.thin }).stroke();
    });
    pen.fill(trapped.area);
    Object.assign(pen, { strokeStyle: this.palette.ink }).stroke(trapped.edge);
    return layer;
  }

  /** @param {Uint8Array} levels */
  #map(levels) {
    const { cells, pen, palette } = this;
    const image = new ImageData(cells.width, cells.height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let at = 0; at < levels.length; at++) pixels[at] = palette.pixels[levels[at]];
    penOf(cells).putImageData(image, 0, 0);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(cells, 0, 0, this.width, this.height);
  }

  /**
   * The colour bar beside it is its axis.
   * @param {Uint8Array} levels
   */
  #profile(levels) {
    const { pen, width, height, palette } = this;
    Object.assign(pen, { fillStyle: palette.bare }).fillRect(0, 0, width, height);
    const curve = new Path2D();
    const y = (/** @type {number} */ level) => height * (1 - level / 255);
    curve.moveTo(0, y(levels[0]));
    levels.forEach((level, at) => curve.lineTo(((at + 0.5) * width) / levels.length, y(level)));
    curve.lineTo(width, y(levels[levels.length - 1]));
    const area = new Path2D(curve);
    area.lineTo(width, height);
    area.lineTo(0, height);
    const shades = pen.createLinearGradient(0, height, 0, 0);
    shades.addColorStop(0, palette.bare);
    shades.addColorStop(1, palette.colour);
    Object.assign(pen, { fillStyle: shades }).fill(area);
    Object.assign(pen, { strokeStyle: palette.colour, lineWidth: 2.5 * this.thin }).stroke(curve);
  }

  /**
   * In ink with a pale rim, which shows on any colour.
   * @param {Path2D} path
   * @param {number} weight
   * @param {number[]} dashes
   */
  #rimmed(path, weight, dashes = []) {
    const { pen, palette, thin } = this;
    pen.save();
    pen.lineCap = "square";
    pen.setLineDash(dashes.map((length) => length * thin));
    Object.assign(pen, { strokeStyle: palette.paper, lineWidth: (weight + 1.5) * thin, globalAlpha: 0.6 }).stroke(path);
    Object.assign(pen, { strokeStyle: palette.ink, lineWidth: weight * thin, globalAlpha: 1 }).stroke(path);
    pen.restore();
  }

  /**
   * @param {number[]} point
   * @returns {[number, number]}
   */
  #place([x, y]) {
    const { side } = this.movie;
    return [((x + 0.5) * this.width) / side, ((y + 0.5) * this.height) / side];
  }

  /** @param {number} frame @param {number[]} probe */
  frame(frame, probe) {
    const { levels, kinds, above } = this.movie;
    const own = levels.subarray(frame * kinds.length, (frame + 1) * kinds.length);
    if (this.isLine) this.#profile(own);
    else this.#map(own);
    this.pen.drawImage(this.ground, 0, 0);
    if (above[frame]) this.#rimmed(this.#region(above[frame]).edge, 1.75);
    const [x, y] = this.#place(probe);
    this.#rimmed(new Path2D(this.isLine ? `M${x} 0V${this.height}` : `M0 ${y}H${this.width}`), 0.75, [3, 6]);
    const ring = new Path2D();
    const level = own[Math.floor((x / this.width) * own.length)];
    ring.arc(x, this.isLine ? this.height * (1 - level / 255) : y, 5 * this.thin, 0, 2 * Math.PI);
    this.#rimmed(ring, 1.75);
  }

  /** @param {Stroke} stroke @param {string} colour */
  stroke({ radius, points }, colour) {
    const { pen } = this;
    const reach = (radius * this.width) / this.movie.side;
    const places = points.map((point) => this.#place(point));
    pen.save();
    Object.assign(pen, { globalAlpha: 0.6, strokeStyle: colour, fillStyle: colour, lineWidth: 2 * reach, lineCap: "round", lineJoin: "round" });
    if (this.isLine) {
      const [left, right] = [Math.min, Math.max].map((end) => end(...places.map(([x]) => x)));
      pen.fillRect(left - reach, 0, right - left + 2 * reach, this.height);
    } else {
      // A line of no length would leave no dot.
      pen.stroke(new Path2D(`M${places.join("L")}h0.01`));
    }
    pen.restore();
  }

  /** @param {number[]} point @param {number} radius */
  cursor(point, radius) {
    const [x, y] = this.#place(point);
    const [reach, arm] = [(radius * this.width) / this.movie.side, 4 * this.thin];
    const path = new Path2D(`M${x - arm} ${y}H${x + arm}M${x} ${y - arm}V${y + arm}`);
    if (this.isLine) path.rect(x - reach, 0, 2 * reach, this.height);
    else {
      path.moveTo(x + reach, y);
      path.arc(x, y, reach, 0, 2 * Math.PI);
    }
    this.#rimmed(path, 1);
  }
}
