// Draws the plots for paper, in the light theme. No animation frame comes between the browser's
// notice and its printing, so they cannot be left to follow their boxes. See print.css.

/** @typedef {{size: number[], draw: () => void}} Plot */

const root = document.documentElement;

/** @param {{visiblePanels: () => {plot: Plot}[], session: {caption: string}}} page */
export function bindPrinting({ visiblePanels, session }) {
  const scenario = Object.assign(document.createElement("p"), { id: "printed-scenario" });
  let theme = root.dataset.theme;
  /** @type {Map<Plot, number[]>} */
  let onScreen = new Map();

  /** @param {(plot: Plot) => number[]} sizeOf */
  async function redraw(sizeOf) {
    // The plots learn of the theme from an observer, which runs first.
    await Promise.resolve();
    for (const { plot } of visiblePanels()) {
      plot.size = sizeOf(plot);
      plot.draw();
    }
  }

  addEventListener("beforeprint", () => {
    if (!root.classList.contains("printing")) {
      theme = root.dataset.theme;
      onScreen = new Map(visiblePanels().map(({ plot }) => [plot, plot.size]));
    }
    root.dataset.theme = "light";
    root.classList.add("printing");
    scenario.textContent = `${session.caption} ${document.querySelector(".caveat")?.textContent ?? ""}`;
    document.body.append(scenario);
    const style = getComputedStyle(root);
    return redraw(() => ["width", "height"].map((side) => parseFloat(style.getPropertyValue(`--paper-plot-${side}`))));
  });

  addEventListener("afterprint", () => {
    root.dataset.theme = theme;
    root.classList.remove("printing");
    scenario.remove();
    return redraw((plot) => onScreen.get(plot) ?? plot.size);
  });
}
