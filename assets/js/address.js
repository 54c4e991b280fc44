// Keeps the address bar on the current view.
import { on } from "./dom.js";
import { session } from "./session.js";

// Safari refuses more than about three changes a second.
const REST = 350;
let resting = false;

function write() {
  if (resting || location.search === `?${session.query}`) return;
  history.replaceState(null, "", `?${session.query}`);
  resting = true;
  setTimeout(() => {
    resting = false;
    write();
  }, REST);
}

on("frame", write);
