// One plotly plot: its figure, its marker, and the zoom, camera and curves that the user chose.
import { config, emit, make } from "./dom.js";
import { steadied } from "./film/scales.js";
import { sketch } from "./film/sketch.js";
import { Labels } from "./labels/layer.js";
import { drawLegend, groupOf } from "./legend.js";
import { pageLook, styled } from "./styling.js";

const OPTIONS = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false };
const AXES = ["xaxis", "yaxis"];
// A finger on a plot should scroll the page.
const TOUCH = matchMedia("(pointer: coarse)").matches;

let arriving = null;

// plotly.js is most of the page's weight, so it is fetched only once the first curves are drawn.
export function loadPlotly() {
  return (arriving ??= new Promise((arrived) => {
    const again = () => setTimeout(() => arrived(((arriving = null), loadPlotly())), 2000);
    document.head.append(make("script", { src: config.plotly, onload: arrived, onerror: again }));
  }).then(() => emit("plotly")));
}

export class Plot {
  figure = null;
  moving = false; // whether the figure is a frame of a film
  holding = false; // whether the last change was a slider's, so that the axes hold still
  // {x, y}. On the page it is an element that moves without a redraw.
  marker = null;
  hidden = new Set();
  size = [0, 0];
  resets = 0;

  constructor(panel, { onClick, onZoom }) {
    const [element, legend, ring, canvas] = [".plot", ".key", ".here", ".sketch"].map((part) => panel.querySelector(part));
    Object.assign(this, { element, legend, ring, canvas, onClick, onZoom });
    this.labels = new Labels(element);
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

  get heldReach() {
    return this.holding && this.held.xaxis ? AXES.map((axis) => this.held[axis][1]) : undefined;
  }

  setFigure(figure, moving) {
    if (figure?.layout.uirevision !== this.figure?.layout.uirevision) this.forgetView();
    Object.assign(this, { figure, moving });
  }

  forgetView() {
    // `ranges` were chosen by zooming; `held` are those last drawn.
    Object.assign(this, { ranges: {}, camera: null, held: {}, drawn: null, resets: this.resets + 1 });
  }

  // The figure as the user has arranged it, in any look.
  current(look) {
    const figure = styled(this.figure, look);
    for (const trace of figure.data) trace.visible = !this.hidden.has(groupOf(trace));
    for (const [axis, range] of Object.entries(this.ranges)) figure.layout[axis].range = [...range];
    if (this.camera) figure.layout.scene.camera = this.camera;
    return figure;
  }

  draw() {
    const { element, figure, drawn } = this;
    if (!figure) {
      if (element.data) window.Plotly.purge(element);
      drawLegend(this.legend, null, this.hidden);
      this.layout = null;
      this.labels.take(null);
    } else if (this.size.every(Boolean)) {
      const look = pageLook();
      const setting = JSON.stringify([this.size, look, Boolean(window.Plotly), [...this.hidden]]);
      this.drawn = { figure, setting };
      if (drawn?.figure !== figure || drawn.setting !== setting) this.redraw(look);
    }
    this.labels.draw(this.placeMarker());
  }

  redraw(look) {
    const { element } = this;
    const { data, layout } = this.current(look);
    if (!this.moving) drawLegend(this.legend, { data, layout }, this.hidden);
    for (const axis of (layout.meta?.hold ?? []).filter((name) => !this.ranges[name])) {
      const steady = steadied(this.holding ? this.held[axis] : undefined, layout[axis].range);
      // Only a film needs room to grow into. A settled figure's arrows would not fill it.
      this.held[axis] = this.moving || steady === this.held[axis] ? steady : layout[axis].range;
      layout[axis].range = [...this.held[axis]];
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
    this.layout = layout;
    this.labels.take({ data, layout });
    const sketched = layout.meta?.sketch && (this.moving || !window.Plotly);
    if (sketched) sketch(this.canvas, { data, layout });
    if (this.canvas.hidden === Boolean(sketched)) this.canvas.hidden = !sketched;
    if (!window.Plotly) return requestAnimationFrame(loadPlotly);
    if (sketched) return;
    // A plot that changes between two and three dimensions must give up its WebGL context.
    if (element.data && Boolean(element.layout.scene) !== this.is3d) window.Plotly.purge(element);
    const fresh = !element.data;
    window.Plotly.react(element, data, layout, OPTIONS);
    if (fresh) this.listen();
  }

  // Gives the boxes that labels must avoid.
  placeMarker() {
    const { layout } = this;
    const fraction = ({ range: [low, high] }, value) => (value - low) / (high - low);
    const { x, y, waits } = (layout && this.marker) ?? {};
    // Without a y it is an upright line.
    const at = x === undefined ? [-1] : [fraction(layout.xaxis, x), y === undefined ? 1 : fraction(layout.yaxis, y)];
    // A marker that a drag has taken off its map waits at the edge.
    const beyond = Boolean(waits) && at.some((part) => part > 1);
    if (beyond) at.forEach((part, axis) => (at[axis] = Math.min(part, 1)));
    this.ring.classList.toggle("beyond", beyond);
    this.ring.hidden = !at.every((part) => part >= 0 && part <= 1);
    if (this.ring.hidden) return [];
    const { l, r, t, b } = layout.margin;
    const [width, height] = [layout.width - l - r, layout.height - t - b];
    this.ring.classList.toggle("upright", y === undefined);
    // The line stops under a row of named bands.
    if (y === undefined && layout.meta?.notes === "bands") at[1] = layout.shapes[0].y0;
    const [left, top, size] = [l + at[0] * width, t + (1 - at[1]) * height, 20 * pageLook().scale];
    this.ring.style.height = y === undefined ? `${at[1] * height}px` : "";
    this.ring.style.translate = `${left}px ${top}px`;
    return y === undefined ? [] : [{ x: left, y: top, width: size, height: size }];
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
      if (moved.length) {
        this.labels.rescale(this.element.layout);
        this.labels.draw(this.placeMarker());
      }
      if (moved.length || changes["scene.camera"]) this.onZoom();
    });
  }
}
