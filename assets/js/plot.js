// One plotly plot: its figure, its marker, and the zoom, camera and curves that the user chose.
import { drawLegend, groupOf } from "./legend.js";
import { pageLook, styled } from "./styling.js";

const OPTIONS = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false };
const CURVES_ONLY = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const AXES = ["xaxis", "yaxis"];
// A finger on a plot should scroll the page.
const TOUCH = matchMedia("(pointer: coarse)").matches;

export class Plot {
  figure = null;
  // {x, y, shapes}. On the page it is an element that moves without a redraw; exports use shapes.
  marker = null;
  hidden = new Set();
  size = [0, 0];
  resets = 0;

  constructor(panel, { onClick, onZoom }) {
    const [element, legend, ring] = [".plot", ".key", ".here"].map((part) => panel.querySelector(part));
    Object.assign(this, { element, legend, ring, onClick, onZoom });
    this.forgetView();
    new ResizeObserver(([{ contentRect }]) => {
      this.size = [Math.floor(contentRect.width), Math.floor(contentRect.height)];
      requestAnimationFrame(() => this.draw());
    }).observe(element);
    legend.addEventListener("click", ({ target }) => {
      const group = target.closest("button")?.value;
      if (group && !this.hidden.delete(group)) this.hidden.add(group);
      this.draw();
    });
  }

  get is3d() {
    return Boolean(this.figure?.layout.scene);
  }

  get isZoomed() {
    return Boolean(this.camera) || Object.keys(this.ranges).length > 0;
  }

  setFigure(figure) {
    if (figure?.layout.uirevision !== this.figure?.layout.uirevision) this.forgetView();
    this.figure = figure;
  }

  forgetView() {
    // `ranges` were chosen by zooming; `held` are those last drawn.
    Object.assign(this, { ranges: {}, camera: null, held: {}, drawn: null, resets: this.resets + 1 });
  }

  // During a drag an axis holds still. Rather than hide a curve, it doubles once.
  steadyRange(axis, wanted) {
    const held = this.held[axis];
    if (!this.holding || !held || !wanted) return wanted;
    const slack = 0.02 * (held[1] - held[0]);
    const high = wanted[1] > held[1] + slack ? Math.max(wanted[1], 2 * held[1] - held[0]) : held[1];
    return [wanted[0] < held[0] - 5 * slack ? wanted[0] : held[0], high];
  }

  // The figure as the user has arranged it, in any look.
  current(look) {
    const figure = styled(this.figure, look);
    for (const trace of figure.data) trace.visible = !this.hidden.has(groupOf(trace));
    for (const [axis, range] of Object.entries(this.ranges)) figure.layout[axis].range = [...range];
    if (this.camera) figure.layout.scene.camera = this.camera;
    return figure;
  }

  draw(holding = this.holding) {
    const { element, figure, drawn } = this;
    if (!figure) {
      if (element.data) window.Plotly.purge(element);
      drawLegend(this.legend, null, this.hidden);
    } else if (this.size.every(Boolean)) {
      const look = pageLook();
      const setting = JSON.stringify([this.size, look, holding, [...this.hidden]]);
      Object.assign(this, { holding, drawn: { figure, setting } });
      if (drawn?.figure !== figure || drawn.setting !== setting) this.redraw(look);
    }
    this.placeMarker();
  }

  redraw(look) {
    const { element } = this;
    const { data, layout } = this.current(look);
    drawLegend(this.legend, { data, layout }, this.hidden);
    for (const axis of AXES.filter((name) => layout[name] && !this.ranges[name])) {
      this.held[axis] = this.steadyRange(axis, layout[axis].range);
      if (this.held[axis]) layout[axis].range = [...this.held[axis]];
    }
    const [width, height] = this.size;
    Object.assign(layout, { width, height, showlegend: false, uirevision: this.resets });
    if (data[0]?.type === "heatmap") {
      // Names were fitted to their regions on a laptop's Overview, so they follow the plot's size.
      const room = Math.min(width / 520, (height - 50 * look.scale) / 190, 1.35 * look.scale);
      for (const { font } of layout.annotations) font.size = 11 * Math.max(room, 0.8);
    }
    if (!this.is3d) {
      layout.clickanywhere = Boolean(this.onClick);
      layout.margin.t = 8 * look.scale;
      if (TOUCH) layout.dragmode = false;
    }
    // A plot that changes between two and three dimensions must give up its WebGL context.
    if (element.data && Boolean(element.layout.scene) !== this.is3d) window.Plotly.purge(element);
    const fresh = !element.data;
    const frame = JSON.stringify([layout, data.map(({ type, mode, name, visible }) => [type, mode, name, visible])]);
    if (this.holding && !fresh && !this.is3d && frame === this.frame) {
      // Where only the curves have moved, leaving the axes alone is three times as fast.
      window.Plotly.animate(element, { data }, CURVES_ONLY).catch(() => {}); // rejected if overtaken
    } else window.Plotly.react(element, data, layout, OPTIONS);
    this.frame = frame;
    if (fresh) this.listen();
  }

  placeMarker() {
    const { layout } = this.element;
    const fraction = ({ range: [low, high] }, value) => (value - low) / (high - low);
    const { x, y } = (layout && this.marker) ?? {};
    // Without a y it is an upright line.
    const at = x === undefined ? [-1] : [fraction(layout.xaxis, x), y === undefined ? 1 : fraction(layout.yaxis, y)];
    this.ring.hidden = !at.every((part) => part >= 0 && part <= 1);
    if (this.ring.hidden) return;
    const { l, r, t, b } = layout.margin;
    const [width, height] = [layout.width - l - r, layout.height - t - b];
    this.ring.classList.toggle("upright", y === undefined);
    this.ring.style.height = y === undefined ? `${height}px` : "";
    this.ring.style.translate = `${l + at[0] * width}px ${t + (1 - at[1]) * height}px`;
  }

  listen() {
    this.element.on("plotly_click", ({ xvals, yvals, points }) => {
      const [x, y] = [xvals?.[0] ?? points[0]?.x, yvals?.[0] ?? points[0]?.y];
      if (!this.is3d && Number.isFinite(x) && Number.isFinite(y)) this.onClick?.(x, y);
    });
    this.element.on("plotly_relayout", (changes) => {
      const moved = AXES.filter((axis) => Object.keys(changes).some((key) => key.startsWith(`${axis}.range`)));
      for (const axis of moved) this.ranges[axis] = [...this.element.layout[axis].range];
      this.camera = changes["scene.camera"] ?? this.camera;
      if (moved.length || changes["scene.camera"]) this.onZoom();
    });
  }
}
