// Loading trapping data: the file, the preview with its choices, and what was left out.
import { ask, encoded } from "./calls.js";
import { actions, make, on, one, pause } from "./dom.js";
import { chooseFile } from "./files.js";
import { refresh, session, valueOf } from "./session.js";

const LARGEST = 10000000;
const KEPT = "hantadash-data";
const COLUMNS = {
  time: "Time", year: "Year", month: "Month", day: "Day", week: "Week", season: "Season", total: "All mice",
  tested: "Tested", susceptible: "Negative", infected: "Positive", prevalence: "Prevalence", aliens: "Competitor",
  effort: "Effort", site_column: "Site column", species_column: "Species column",
};
const QUESTIONS = {
  per_animal: ["Each row is", [["0", "a count"], ["1", "animals, summed by month"]]],
  day_first: ["Dates", [["", "as found"], ["1", "day first"], ["0", "month first"]]],
  decimal: ["Decimal mark", [["", "as found"], [".", "point"], [",", "comma"]]],
};

let loaded = null; // {name, summary, notes, data}: the data in use
let reading = null; // {file, options, reply}: the file last looked at
let message = "";
let attempts = 0;

function keep(data) {
  loaded = data;
  Object.assign(session, { data: data?.data ?? null, dataKey: attempts });
  try {
    sessionStorage.setItem(KEPT, JSON.stringify(data));
  } catch {
    // Storage is forbidden or full; the data then last until a reload.
  }
}

function menu(name, label, choices) {
  const { file, options, reply } = reading;
  const select = make("select", { id: `upload-${name}` }, ...choices.map(([value, text]) => new Option(text, value)));
  select.value = reply.chosen[name] ?? options[name] ?? "";
  if (reply.question?.name === name) select.setAttribute("aria-invalid", true);
  select.onchange = () => {
    // Another sheet has other columns, and so may another site.
    const { sheet, day_first, decimal } = options;
    const kept = { sheet: {}, site: reply.chosen.site_column ? options : { sheet, day_first, decimal } }[name] ?? options;
    const stale = { site_column: { site: undefined }, species_column: { species: undefined }, site: { species: undefined } }[name];
    read(file, { ...kept, ...stale, [name]: select.value }, select.id);
  };
  return make("div", { className: "setting" }, make("label", { htmlFor: select.id }, label), select);
}

function choices() {
  const { offered, chosen, preview } = reading.reply;
  const same = (values) => values.map((value) => [value, value]);
  const menus = [
    ...Object.entries({ sheet: "Sheet", site: "Site" }).flatMap(([name, label]) => (offered[name].length > 1 ? [menu(name, label, same(offered[name]))] : [])),
    ...(offered.species.length > 1 ? [menu("species", "Species", [["", "all, pooled"], ...same(offered.species)])] : []),
    // The chosen one may be a sum of columns.
    ...Object.entries(COLUMNS).map(([name, label]) => menu(name, label, [["", "none"], ...same([...new Set([...offered.columns, chosen[name]])].filter(Boolean))])),
    ...Object.entries(QUESTIONS).map(([name, [label, answers]]) => menu(name, label, answers)),
  ];
  const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const table = make("table", {}, make("thead", {}, row("th", preview.headings)), make("tbody", {}, ...preview.rows.map((cells) => row("td", cells))));
  const frame = make("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: "Preview" }, table);
  return make("details", { open: true }, make("summary", {}, `Columns of ${reading.file.name}`), make("div", { className: "toolbar" }, ...menus), frame);
}

function inUse() {
  const remove = make("button", { type: "button" }, "Remove");
  remove.dataset.do = "unload";
  const list = (className, notes = []) => make("ul", { className }, ...notes.map((note) => make("li", {}, note)));
  return [make("p", {}, make("b", {}, `${loaded.name}: `), `${loaded.summary} `, remove), list("doubts", loaded.warnings), list("quiet", loaded.notes)];
}

// A button for each answer to the reader's question.
function answers() {
  const { file, options, reply } = reading ?? {};
  if (!reply?.question || !message.startsWith(`${file.name}:`)) return [];
  const { name, candidates } = reply.question;
  const offered = QUESTIONS[name]?.[1].filter(([value]) => value) ?? [...candidates.map((heading) => [heading, heading]), ["", "None of these"]];
  const answer = ([value, text]) => make("button", { type: "button", onclick: () => read(file, { ...options, [name]: value }, `upload-${name}`) }, text);
  const animals = make("button", { type: "button", onclick: () => read(file, { ...options, per_animal: "1" }, "upload-per_animal") }, "Each row is one animal");
  const others = name === "total" && candidates.length && reply.chosen.per_animal === "0" ? [animals] : [];
  return name in QUESTIONS || candidates.length ? [make("div", { className: "toolbar", role: "group", ariaLabel: "Answers" }, ...offered.map(answer), ...others)] : [];
}

function show(focus) {
  const problem = make("p", { className: message === "Reading…" ? "quiet" : "fault", role: "alert" }, message);
  one("#upload")?.replaceChildren(problem, ...answers(), ...(loaded ? inUse() : []), ...(reading ? [choices()] : []));
  if (focus) one(`#${focus}`)?.focus();
}

async function read(file, options = {}, focus = "") {
  const attempt = ++attempts;
  let reply = file.size > LARGEST && { error: { message: "The file is larger than 10 MB. Keep only the columns and rows you need." } };
  message = "Reading…";
  one("#upload [role=alert]")?.replaceWith(make("p", { className: "quiet", role: "alert" }, message));
  const model = valueOf("model"); // a typed one may have columns of its own
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  while (!reply || reply.busy) {
    if (reply) await pause(300 + 300 * Math.random());
    reply = await ask("upload", { options: { ...Object.fromEntries(given), model }, file: await encoded(file) });
    if (attempt !== attempts) return;
  }
  const trouble = (reply.error ?? reply.question)?.message;
  message = trouble ? `${file.name}: ${trouble}${loaded ? " The earlier data stay." : ""}` : "";
  if (!reply.error) reading = { file, options, reply, model };
  if (reply.data) keep({ name: file.name, summary: reply.summary, warnings: reply.warnings, notes: reply.notes, data: reply.data });
  show(focus);
  refresh();
}

// A copy, since the browser cannot read a file again once it has been saved over.
const readCopy = async (file) => read(file.size > LARGEST ? file : new File([await file.arrayBuffer()], file.name));

actions.upload = () => chooseFile(".csv,.tsv,.txt,.xlsx,.xls,.ods", readCopy);

actions.sample = async () => {
  const response = await fetch(new URL("../synthetic-sample.csv", import.meta.url));
  read(new File([await response.blob()], "Synthetic sample"));
};

actions.unload = () => {
  [reading, message] = [null, ""];
  keep(null);
  show();
  refresh();
};

document.addEventListener("input", ({ target }) => {
  if (target.id !== "paste" || !target.value.trim().includes("\n")) return;
  read(new File([target.value], "Pasted table"));
  target.value = "";
});

try {
  keep(JSON.parse(sessionStorage.getItem(KEPT)));
} catch {
  keep(null);
}
// Dash makes the container a moment after the tab first shows.
on("frame", async () => {
  await pause(100);
  if (one("#upload:empty")) show();
  if (reading && valueOf("tab") === "data" && reading.model !== valueOf("model")) {
    reading.model = valueOf("model");
    read(reading.file, reading.options);
  }
});
