// The theme, presenting, the enlarged panel, the embed form, and the control a lesson points at.
import { actions, all, on, one, setAttribute } from "./dom.js";
import { bindLesson, isLessonAlone } from "./lesson/layout.js";
import { paintSoon } from "./panels.js";
import { change, inEffect, openLink, session, valueOf } from "./session.js";

const root = document.documentElement;
const DARK = matchMedia("(prefers-color-scheme: dark)");
export const embedded = location.pathname.endsWith("/embed");

// An embedding page may forbid storage; the choice then lasts until the page closes.
function remembered(theme) {
  try {
    if (theme) localStorage.setItem("hantadash-theme", theme);
    return localStorage.getItem("hantadash-theme");
  } catch {
    return theme;
  }
}

function applyTheme(chosen) {
  root.dataset.theme = remembered(chosen) ?? (DARK.matches ? "dark" : "light");
  paintSoon();
}

function fillPanelMenu(panels, enlarged) {
  const menu = one("#panel-menu");
  menu.replaceChildren(...panels.map((panel) => new Option(one("h2", panel).textContent, panel.dataset.panel)));
  menu.value = enlarged?.dataset.panel;
}

function showOnlyChosenSliders(presenting) {
  const chosen = inEffect("sliders").split(",");
  for (const control of all("#sidebar .control")) {
    const aside = presenting && !chosen.includes(control.dataset.name) && !control.matches(".pointed");
    control.classList.toggle("set-aside", aside);
    if (presenting && !aside) control.closest("details")?.setAttribute("open", "");
  }
}

let arranged = "";

function arrange() {
  const presenting = valueOf("present") === "1";
  const panels = all(`#page-${valueOf("tab")} .panel:not([hidden])`);
  const teaching = !embedded && isLessonAlone(valueOf);
  const signature = [presenting, teaching, valueOf("tab"), valueOf("enlarge"), inEffect("sliders"), panels.length, session.model?.key].join();
  if (signature === arranged) return;
  arranged = signature;
  const named = panels.find((panel) => panel.dataset.panel === valueOf("enlarge"));
  const enlarged = named ?? (presenting || teaching ? panels[0] : null);
  for (const panel of panels) {
    panel.classList.toggle("set-aside", Boolean(enlarged) && panel !== enlarged);
    panel.classList.toggle("enlarged", panel === enlarged);
    setAttribute(one(".enlarge", panel), "aria-pressed", panel === enlarged);
  }
  root.classList.toggle("presenting", presenting);
  root.classList.toggle("teaching", teaching);
  setAttribute(one("[data-do=present]"), "aria-pressed", presenting);
  fillPanelMenu(panels, enlarged);
  showOnlyChosenSliders(presenting);
}

function pointAt(name) {
  one(".pointed")?.classList.remove("pointed");
  const control = name && (one(`#sidebar .control[data-name="${name}"]`) ?? one(`#page-space [data-name="${name}"]`));
  if (!control) return;
  control.classList.add("pointed");
  control.classList.remove("set-aside");
  control.closest("details")?.setAttribute("open", "");
  if (control.closest("#sidebar")) control.scrollIntoView({ block: "nearest" });
}

actions.theme = () => applyTheme(root.dataset.theme === "dark" ? "light" : "dark");
actions.present = () => change({ present: valueOf("present") === "1" ? "0" : "1" });
actions.skip = () => one("[role=tab][aria-selected=true]").focus();
actions.enlarge = (button) => {
  const { panel } = button.closest(".panel").dataset;
  change({ enlarge: valueOf("enlarge") === panel ? "" : panel });
};

applyTheme();
DARK.addEventListener("change", () => applyTheme());
root.classList.toggle("embedded", embedded);

export function bindLook() {
  on("wanted", arrange);
  on("pointed", pointAt);
  bindLesson(on);
  on("frame", () => {
    one("#presets").value = valueOf("preset");
    if (embedded) one("#unembed").href = `./?${session.query}`;
  });
  one("#panel-menu").addEventListener("change", ({ target }) => change({ enlarge: target.value }));
  one("#presets").addEventListener("change", ({ target }) => {
    setAttribute(one("#menu-button"), "aria-expanded", false);
    if (target.value) openLink(`preset=${target.value}`);
    else change({ preset: "" });
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && valueOf("present") === "1" && !one("dialog[open]") && !session.dragging) actions.present();
  }, true);
}
