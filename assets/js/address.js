// Keeps the address bar on the current view. Each tab, preset and lesson step is an entry of the
// browser's history, which holds the view as it was left.
import { all, config, emit, on, one } from "./dom.js";
import { shortened } from "./links.js";
import { embedded } from "./look.js";
import { dismiss } from "./notices.js";
import { replace, session, valueOf } from "./session.js";

// Safari refuses more than about three changes a second.
const REST = 350;
const STORY = ["preset", "lesson", "lesson_step"];
let resting = false;
let latest = null; // the query that the current entry is to hold
let arriving = false; // whether Back or Forward waits for its frame

const stateOf = (query) => Object.fromEntries(new URLSearchParams(query));
const differ = (names, ...queries) => names.some((name) => new Set(queries.map((query) => stateOf(query)[name] ?? config.defaults[name])).size > 1);

// Says whether there was anything to change.
function store(method) {
  const query = shortened(latest);
  // What the address cannot hold stays with this tab's history, where a reload finds it.
  const whole = query === latest ? null : latest;
  if (location.search === `?${query}` && history.state === whole) return false;
  try {
    history[method](whole, "", `?${query}`);
  } catch {
    // Too many changes. It is tried again after the rest.
  }
  return true;
}

function write() {
  if (resting || arriving || !store("replaceState")) return;
  resting = true;
  setTimeout(() => {
    resting = false;
    write();
  }, REST);
}

on("frame", ({ behind }) => {
  if (arriving && behind) return;
  arriving = false;
  one("#too-long").hidden = shortened(session.query) === session.query;
  // A frame shares its history with the page around it, whose Back button is not ours to take.
  const moved = latest !== null && !embedded && differ(["tab", ...STORY], latest, session.query);
  if (moved) store("replaceState");
  latest = session.query;
  if (moved) store("pushState");
  write();
});

addEventListener("popstate", () => {
  const query = history.state ?? location.search.slice(1);
  if (latest === null || (query === latest && !arriving)) return;
  if (differ(STORY, latest, query)) emit("opened");
  [latest, arriving] = [query, true];
  dismiss();
  for (const dialog of all("dialog[open]")) dialog.close();
  // Going back neither starts nor ends a presentation.
  replace({ ...stateOf(query), present: valueOf("present") });
});
