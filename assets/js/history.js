// Undo, redo, reset and pins. A whole drag is one step.
import { dropTyping } from "./controls.js";
import { actions, config, emit, on, one, pause } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { change, isSettled, replace, session, valueOf } from "./session.js";

const MOST_STEPS = 100;
const [past, future] = [[], []];
let present = null;

function showButtons() {
  one("[data-do=undo]").disabled = !past.length;
  one("[data-do=redo]").disabled = !future.length;
}

function record() {
  if (!session.confirmed || session.dragging || !isSettled()) return;
  if (present && JSON.stringify(present) !== JSON.stringify(session.confirmed)) {
    if (past.push(present) > MOST_STEPS) past.shift();
    future.length = 0;
  }
  present = session.confirmed;
  showButtons();
}

function travel(from, to) {
  if (!from.length) return;
  to.push(present);
  present = from.pop();
  dismiss();
  replace(present);
  showButtons();
}

actions.undo = () => travel(past, future);
actions.redo = () => travel(future, past);
actions.reset = () => {
  emit("opened");
  replace({ tab: valueOf("tab"), present: valueOf("present"), ...(session.model?.carried && { model: valueOf("model") }) });
};

actions.pin = () => {
  const slot = config.pins.find((name) => !valueOf(name));
  const scenario = new URLSearchParams(Object.entries(session.wanted).filter(([name]) => config.inputs.includes(name) || name.startsWith("p.")));
  if (slot) change({ [slot]: String(scenario), [`${slot}_name`]: "" });
  else notify("Six runs are pinned already. Unpin one under Compare, on the Overview.");
};

// The browser's own undo would change a box and not the scenario. So typing that has not been
// entered is dropped, and otherwise the scenario steps, and the box with it.
const BOX = "[data-name] input[type=text]";

async function stepFrom(box, direction) {
  // A value that was just entered is a step only once the server has taken it.
  while (!isSettled()) await pause(20);
  if (!dropTyping(box)) actions[direction]();
}

// The Edit menu, and a shake of the phone.
document.addEventListener("beforeinput", (event) => {
  const direction = { historyUndo: "undo", historyRedo: "redo" }[event.inputType];
  if (!direction || !event.target.matches(BOX)) return;
  event.preventDefault();
  if (event.target === document.activeElement) stepFrom(event.target, direction);
});

on("frame", record);
on("released", record);
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
  const inBox = event.target.matches(BOX);
  if (!inBox && event.target.matches("input[type=text], textarea")) return;
  event.preventDefault();
  const direction = key === "y" || event.shiftKey ? "redo" : "undo";
  if (inBox) stepFrom(event.target, direction);
  else actions[direction]();
});
