"""Checks on the labels of the plots in view, by the boxes that the browser gives them."""

_CLASHES = """async () => {
  for (const _ of "ab") await new Promise(requestAnimationFrame);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  return [...document.querySelectorAll(".panel .canvas")].flatMap((canvas) => {
    if (!canvas.checkVisibility()) return [];
    const filming = !canvas.querySelector(".sketch").hidden;
    const boxes = (selector) => [...canvas.querySelectorAll(selector)]
      .filter((part) => !(filming && part.closest(".plot")))
      .map((part) => [part.textContent || "a marker", part.getBoundingClientRect()])
      .filter(([, box]) => box.width);
    const labels = boxes(".labels text, .annotation-text, .textpoint text, .shape-label-text");
    const others = boxes(".here, .scatterlayer .point, .xtick text, .ytick text")
      .filter(([, box]) => Math.max(box.width, box.height) > 4);  // not the dots of a border
    const { panel } = canvas.closest(".panel").dataset;
    return labels.flatMap(([text, box], at) => [...labels.slice(at + 1), ...others]
      .filter(([, other]) => meet(box, other)).map(([name]) => `${panel}: ${text} on ${name}`));
  });
}"""


def assert_labels_clear(dashboard):
    """No two labels overlap, and none covers a marker or a tick's number."""
    assert dashboard.page.evaluate(_CLASHES) == [], dashboard.page.url


def labels_of(dashboard, panel):
    """Each label's words, and its middle on the page."""
    return dashboard.panel(panel).evaluate(
        """(panel) => Object.fromEntries([...panel.querySelectorAll(".labels text")].map((text) => {
          const { x, y, width, height } = text.getBoundingClientRect();
          const words = [...text.children].map((line) => line.textContent).join(" ");
          return [words, [x + width / 2, y + height / 2]];
        }))"""
    )
