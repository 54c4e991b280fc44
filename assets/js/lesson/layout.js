// When a lesson has the page to itself, and the keys of a presenter's clicker. See 8-lesson.css.

const isTeaching = () => document.documentElement.classList.contains("teaching");

/** @param {(name: string) => string} valueOf */
export function isLessonAlone(valueOf) {
  return valueOf("lesson") !== "" && valueOf("full_page") !== "1" && valueOf("tab") !== "lessons";
}

/** @param {KeyboardEvent} event */
function turnPage(event) {
  const plain = !(event.ctrlKey || event.metaKey || event.altKey || event.shiftKey);
  if (!plain || !["PageDown", "PageUp"].includes(event.key) || !isTeaching()) return;
  // These keys would also move a slider that has the focus.
  event.preventDefault();
  const button = document.querySelector(`#guide [data-key="${event.key}"]`);
  if (button instanceof HTMLElement && !event.repeat) button.click();
}

/** @param {(event: string, listener: () => void) => void} on */
export function bindLesson(on) {
  let wasTeaching = false;
  document.addEventListener("keydown", turnPage);
  on("wanted", () => {
    if (wasTeaching === isTeaching()) return;
    wasTeaching = isTeaching();
    // The button that was pressed has gone from the screen, and may have been far down a list.
    document.querySelector("main")?.scrollTo(0, 0);
    const guide = document.getElementById("guide");
    if (guide && wasTeaching) Object.assign(guide, { tabIndex: -1 }).focus({ preventScroll: true });
  });
}
