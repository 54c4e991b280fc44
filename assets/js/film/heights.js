// Words change their number of lines as a slider moves, which would shake the plots beside them.
// So they may grow, but do not shrink until something other than a slider changes.

/** @type {HTMLElement[]} */
let held = [];

const observer = new ResizeObserver((entries) => {
  for (const { target, borderBoxSize } of entries) {
    /** @type {HTMLElement} */ (target).style.minHeight = `${borderBoxSize[0].blockSize}px`;
  }
});

/** @param {boolean} holding */
export function holdHeights(holding) {
  if (holding === held.length > 0) return;
  observer.disconnect();
  for (const element of held) element.style.minHeight = "";
  held = holding ? [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#verdict, .panel .reading"))] : [];
  // The observer first reports after the film's first frame, which may already be shorter.
  const heights = held.map((element) => element.getBoundingClientRect().height);
  for (const [at, element] of held.entries()) {
    element.style.minHeight = `${heights[at]}px`;
    observer.observe(element);
  }
}

addEventListener("resize", () => holdHeights(false));
