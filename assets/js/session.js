// The view's state, and the loop that keeps the page in step with it.
//
// One request is in flight at a time, and the next always carries the newest values. A moving
// slider sends none: its film is shown, and its value is settled when it rests.
import { ask } from "./calls.js";
import { config, emit } from "./dom.js";
import { dismiss, notify } from "./notices.js";

export const session = {
  wanted: {}, // what the controls say
  confirmed: null, // the last state that the server accepted
  resolved: {}, // settings whose value in effect the server chose
  query: "",
  caption: "", // the confirmed scenario, in words
  model: null, // the server's description of the confirmed model
  data: null, // uploaded observations, which only the Data tab needs
  dataKey: 0, // changes whenever the data do
  dragging: false,
  sliding: false, // whether a slider has moved since the last request
  held: () => undefined, // the axes that a drag has left
  shownKeys: () => ({}), // the visible panels, each with the key of its picture
};

// After this many milliseconds without a reply, the page says that it is behind.
const SLOW = 500;
let inFlight = false;
let outdated = false;
let click = null;
let changed = []; // the names that the user has touched since the last request

export const valueOf = (name) => session.wanted[name] ?? config.defaults[name];
export const inEffect = (name) => session.resolved[name] ?? valueOf(name);
// What a request says about the view.
export const describe = (state) => ({ state, ...(state.tab === "data" && session.data && { data: session.data }) });
export const isSettled = () => !inFlight && !outdated && !session.sliding;

function differences(newer, older) {
  const names = Object.keys({ ...newer, ...older }).filter((name) => newer[name] !== older[name]);
  return Object.fromEntries(names.map((name) => [name, newer[name]]));
}

function hear(reply, sent, touched) {
  const sinceThen = differences(session.wanted, sent);
  // Values survive a change of model by their names, so none of another model's may slip in.
  const merged = "model" in sinceThen ? session.wanted : { ...(reply.state ?? session.confirmed), ...sinceThen };
  session.wanted = Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined));
  if (reply.error) {
    emit("refused", { ...reply.error, touched });
    // The last good state may have more to show, unless the server refuses even that.
    outdated ||= Object.keys(differences(sent, session.confirmed ?? sent)).length > 0;
  } else {
    Object.assign(session, { confirmed: reply.state, resolved: reply.resolved, query: reply.query, caption: reply.caption });
    if (reply.model) emit("described", (session.model = reply.model));
    emit("frame", { ...reply, behind: outdated || session.sliding });
  }
  emit("wanted");
}

export async function refresh() {
  outdated = true;
  if (inFlight) return;
  const [sent, touched] = [session.wanted, changed];
  const body = { ...describe(sent), panels: session.shownKeys(), described: session.model?.key, held: session.held(), ...(click && { click }) };
  [outdated, click, changed, inFlight, session.sliding] = [false, null, [], true, false];
  const slow = setTimeout(() => document.body.classList.add("slow"), SLOW);
  const reply = await ask("frame", body);
  clearTimeout(slow);
  document.body.classList.remove("slow");
  inFlight = false;
  hear(reply, sent, touched);
  if (outdated) refresh();
}

export function slide(name, value) {
  if (!session.confirmed) return;
  if (!changed.includes(name)) changed.push(name);
  Object.assign(session, { wanted: { ...session.wanted, [name]: value }, sliding: true });
  emit("touched", name);
  emit("wanted");
}

export function change(values) {
  if (!session.confirmed) return;
  for (const name of Object.keys(values)) delete session.resolved[name];
  changed.push(...Object.keys(values));
  session.wanted = { ...session.wanted, ...values };
  emit("touched");
  emit("wanted");
  refresh();
}

export function replace(state) {
  Object.assign(session, { wanted: state, resolved: {} });
  emit("touched");
  emit("wanted");
  refresh();
}

export function clickAt(panel, x, y) {
  click = { panel, x, y };
  emit("touched");
  refresh();
}

export function setDragging(dragging) {
  if (session.dragging === dragging) return;
  session.dragging = dragging;
  if (dragging) return;
  if (session.sliding) refresh();
  emit("released");
}

function unpinnedWords({ unpinned, state }, what) {
  const cause = (what === "link" && ["lesson", "preset"].find((name) => state[name])) || what;
  const [pins, them] = unpinned === 1 ? ["pinned run", "it"] : [`${unpinned} pinned runs`, "them"];
  return `This ${cause} removed your ${pins}. Undo brings ${them} back.`;
}

// Opens what is good in a link or a file, and lists what is not.
export async function open(source, what) {
  const leaving = Object.fromEntries([...config.pins, "preset", "lesson", "lesson_step"].map((name) => [name, valueOf(name)]));
  const reply = await ask("open", { ...source, leaving });
  if (!reply) return;
  if (reply.error) {
    notify(reply.error.message);
    if (!session.confirmed) replace({});
    return;
  }
  dismiss();
  emit("opened");
  // A preset or a lesson does not end a presentation.
  replace({ present: valueOf("present"), ...reply.state });
  const lost = reply.unpinned ? unpinnedWords(reply, what) : "";
  if (reply.ignored.length) notify(`${lost} Parts of this ${what} were ignored:`.trim(), reply.ignored);
  else if (lost) notify(lost);
}

export const openLink = (query) => open({ query }, "link");
