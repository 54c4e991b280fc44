"""How a lesson fits the screens of a class."""

# A projector, a phone both ways up, and a laptop at 200 % zoom.
SCREENS = ((1920, 1080), (390, 664), (844, 390), (683, 384))

# A landscape is square, so what counts for it is the stage that it is fitted to.
_FIT = """(control) => {
  const shown = (selector) => [...document.querySelectorAll(selector)]
    .find((part) => part.checkVisibility()).getBoundingClientRect();
  const area = ({ left, right, top, bottom }) =>
    Math.max(0, Math.min(right, innerWidth) - Math.max(left, 0))
    * Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0));
  const whole = (box) => area(box) > 0.99 * box.width * box.height;
  return {
    share: area(shown(".enlarged :is(.canvas, #land-stage)")) / (innerWidth * innerHeight),
    usable: [`[id="input-${control}"]`, "#guide .moves"].map(shown).every(whole),
  };
}"""


def cramped_screens(page, control):
    """Those where the plot has less than half of the area, or the control or a button is cut."""
    usual, cramped = page.viewport_size, []
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        fit = page.evaluate(_FIT, control)
        if fit["share"] < 0.5 or not fit["usable"]:
            cramped.append((width, height, fit))
    page.set_viewport_size(usual)
    return cramped
