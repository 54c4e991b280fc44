// The Overview's opening: draws its diagram, and folds it away for those who know the story.
import { drawn } from "../model/diagram.js";
import { find } from "../model/page.js";

const KEY = "hantadash-story";

// Storage may be forbidden; the choice then lasts until the page closes.
function wasFolded() {
  try {
    return localStorage.getItem(KEY) === "folded";
  } catch {
    return false;
  }
}

/** @param {boolean} folded */
function remember(folded) {
  try {
    localStorage.setItem(KEY, folded ? "folded" : "open");
  } catch {
    // As above.
  }
}

/** @param {import("../model/page.js").Page} page */
export function bindStory({ on, session, change }) {
  const [welcome, overview] = [find("#welcome"), find("#page-overview")];
  const picture = find(".diagram", welcome);
  const openers = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".unfold")]);
  const embedded = location.pathname.endsWith("/embed");
  let folded = wasFolded();

  // A hidden panel is neither asked for nor filmed.
  function arrange() {
    const { tab = "overview", lesson, present, enlarge } = session.wanted;
    const offered = tab === "overview" && !lesson && present !== "1" && !enlarge && !embedded;
    const open = offered && !folded;
    if (welcome.hidden === open) {
      welcome.hidden = !open;
      find("main").classList.toggle("welcoming", open);
    }
    for (const opener of openers) opener.toggleAttribute("hidden", !offered || open);
  }

  /** @param {boolean} away */
  function fold(away) {
    remember((folded = away));
    arrange();
    if (!away) change({});
    (away ? find("#tab-overview") : find(".fold", welcome)).focus();
    overview.scrollTop = 0;
  }

  find(".fold", welcome).addEventListener("click", () => fold(true));
  for (const opener of openers) opener.addEventListener("click", () => fold(false));
  on("wanted", arrange);
  on("verdict", ({ r0 }) => find("#verdict-r0").classList.toggle("symbolic", r0.startsWith("R0")));
  on("painted", ({ name, content: { diagram } }) => {
    if (name !== "welcome") return;
    picture.toggleAttribute("hidden", !diagram);
    if (diagram) picture.replaceChildren(...diagram.nodes.map(drawn));
    if (diagram?.words) picture.ariaLabel = diagram.words;
  });
  // On a phone the story fills the page, and a moving slider needs its plot in view.
  const narrow = matchMedia("(max-width: 700px)");
  let shown = false;
  on("frame", () => (shown &&= session.sliding));
  on("sliding", () => {
    if (shown || welcome.hidden || !narrow.matches) return;
    shown = true;
    overview.scrollTop = Math.max(overview.scrollTop, find("[data-panel=series]").offsetTop - 4);
  });
}
