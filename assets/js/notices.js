// Messages that belong to no single control.
import { actions, make, one } from "./dom.js";

export function notify(text, items = []) {
  const list = make("ul", {}, ...items.map((item) => make("li", {}, item)));
  one("#notice-text").replaceChildren(text, ...(items.length ? [list] : []));
  one("#notice").hidden = false;
}

export function dismiss() {
  one("#notice").hidden = true;
}

actions.dismiss = dismiss;
