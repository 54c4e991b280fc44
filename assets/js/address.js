// Keeps the address bar on the current view.
import { on, one } from "./dom.js";
import { shortened } from "./links.js";
import { session } from "./session.js";

// Safari refuses more than about three changes a second.
const REST = 350;
let resting = false;

function write() {
  const query = shortened(session.query);
  // What the address cannot hold stays with this tab's history, where a reload finds it.
  const whole = query === session.query ? null : session.query;
  one("#too-long").hidden = !whole;
  if (resting || (location.search === `?${query}` && history.state === whole)) return;
  history.replaceState(whole, "", `?${query}`);
  resting = true;
  setTimeout(() => {
    resting = false;
    write();
  }, REST);
}

on("frame", write);
