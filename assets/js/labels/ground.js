// What a label must keep clear of, in the plot's pixels: markers, curves, and other regions.
import { scaleOf } from "../film/scales.js";
import { numbers } from "../film/sketch.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box Its middle, and its size. */

const CELL = 3;

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) => 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

/** @type {(left: number, right: number, top: number, bottom: number) => Box} */
export const between = (left, right, top, bottom) => ({ x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top });

/**
 * @param {any} layout
 * @param {any} [trace] Without one, the main axes.
 */
export function scalesOf(layout, { xaxis = "x", yaxis = "y" } = {}) {
  const { width, height, margin } = layout;
  return {
    across: scaleOf(layout[xaxis.replace("x", "xaxis")], margin.l, width - margin.r),
    up: scaleOf(layout[yaxis.replace("y", "yaxis")], height - margin.b, margin.t),
  };
}

/** @type {(layout: any, trace: any) => number[][]} */
export function pixelsOf(layout, trace) {
  const [{ across, up }, ys] = [scalesOf(layout, trace), numbers(trace.y)];
  return Array.from(numbers(trace.x), (x, at) => [across.pixel(x), up.pixel(ys[at])]);
}

export class Ground {
  /** @type {Box[]} */
  markers = [];
  /** @type {((x: number, y: number) => number) | null} Which outcome a map has at a pixel. */
  regionAt = null;

  /** @param {{data: any[], layout: any}} figure */
  constructor({ data, layout }) {
    this.columns = Math.ceil(layout.width / CELL);
    this.rows = Math.ceil(layout.height / CELL);
    this.inked = new Uint8Array(this.columns * this.rows);
    // Faint arrows and bands may lie under a label.
    for (const trace of data.filter(({ visible, opacity, meta }) => visible !== false && (opacity === undefined || meta === "pin"))) {
      if (trace.type === "heatmap" && !trace.showscale) this.readRegions(trace, layout);
      if (trace.type !== "scatter") continue;
      const [points, size] = [pixelsOf(layout, trace), 1.3 * (trace.marker?.size ?? 0) + 2];
      if (trace.mode.includes("lines")) points.forEach((point, at) => this.ink(points[at - 1] ?? point, point));
      else if (size < 8) for (const point of points) this.ink(point, point);
      else this.markers.push(...points.map(([x, y]) => ({ x, y, width: size, height: size })));
    }
  }

  /** @type {(trace: any, layout: any) => void} */
  readRegions({ z, x0, dx, y0, dy }, layout) {
    const { across, up } = scalesOf(layout);
    // Only a few of the cells are read, so their bytes stay as text.
    const [flat, columns] = z.shape ? [atob(z.bdata), Number(z.shape.split(",")[1])] : [null, 0];
    const [left, bottom] = [across.pixel(x0), up.pixel(y0)];
    const [wide, high] = [across.pixel(x0 + dx) - left, up.pixel(y0 + dy) - bottom];
    this.regionAt = (x, y) => {
      const [column, row] = [Math.round((x - left) / wide), Math.round((y - bottom) / high)];
      return flat ? flat.charCodeAt(row * columns + column) : z[row]?.[column];
    };
  }

  /** @type {(from: number[], to: number[]) => void} */
  ink([x0, y0], [x1, y1]) {
    // Points far outside the plot would take long to join.
    const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL) + 1, 1000);
    for (let step = 0; step <= steps; step++) {
      const column = Math.floor((x0 + ((x1 - x0) * step) / steps) / CELL);
      const row = Math.floor((y0 + ((y1 - y0) * step) / steps) / CELL);
      if (column >= 0 && column < this.columns && row >= 0 && row < this.rows) this.inked[row * this.columns + column] = 1;
    }
  }

  /** @param {Box} box About how many pixels of curve run through it. */
  inkIn({ x, y, width, height }) {
    let cells = 0;
    for (let row = Math.floor((y - height / 2) / CELL); row * CELL < y + height / 2; row++) {
      for (let column = Math.floor((x - width / 2) / CELL); column * CELL < x + width / 2; column++) cells += this.inked[row * this.columns + column] ?? 0;
    }
    return CELL * cells;
  }

  /** @type {(box: Box, region: number) => number} The share of it that lies in other regions. */
  astray({ x, y, width, height }, region) {
    let others = 0;
    for (const across of [-0.5, -0.25, 0, 0.25, 0.5]) {
      for (const down of [-0.4, 0, 0.4]) others += Number(this.regionAt?.(x + across * width, y + down * height) !== region);
    }
    return others / 15;
  }
}
