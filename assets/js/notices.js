// Messages that belong to no single control.
import { actions, one } from "./dom.js";

export function notify(text, items = []) {
  const list = document.createElement("ul");
  for (const item of items) list.appendChild(document.createElement("li")).textContent = item;
  one("#notice-text").replaceChildren(text, ...(items.length ? [list] : []));
  one("#notice").hidden = false;
}

export function dismiss() {
  one("#notice").hidden = true;
}

actions.dismiss = dismiss;
