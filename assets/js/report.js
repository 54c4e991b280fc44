// A report of the current tab as one HTML file, with no script and no outside file.
import { all, make, one } from "./dom.js";
import { session } from "./session.js";

const STYLE = `
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 Arial, sans-serif; color: #1b2430; }
img { max-width: 100%; max-height: 40rem; } section { break-inside: avoid; } a { overflow-wrap: anywhere; }
table { border-collapse: collapse; } th, td { padding: 0.25rem 0.6rem; border-top: 1px solid #d8dde5; text-align: left; }
.warning { color: #9c3400; font-weight: bold; } pre { white-space: pre-wrap; } mjx-assistive-mml { display: none; }`;

function section({ element, content }, picture) {
  const body = one(".body", element).cloneNode(true);
  for (const table of all("table:not(.verdicts):has(button)", body)) {
    for (const row of table.rows) row.lastChild.remove();
  }
  // A cell of the step table is a result; any other button means nothing on paper.
  for (const button of all("button", body)) button.replaceWith(button.closest(".verdicts") ? button.textContent : "");
  for (const control of all("textarea, details", body)) control.remove();
  const [title, badge, words] = ["h2", ".badge", ".words"].map((part) => one(part, element).textContent);
  const reading = make("p", { className: content.warning ? "warning" : "" }, badge && `${badge}. `, words);
  return make("section", {}, make("h2", {}, title), picture ? make("img", { src: picture, alt: title }) : "", one(".diagram", element)?.cloneNode(true) ?? "", reading, body);
}

export function report(panels, pictures, inputs) {
  const page = document.implementation.createHTMLDocument("Hantadash report");
  const [headline, detail, r0] = ["headline", "detail", "r0"].map((part) => one(`#verdict-${part}`).textContent);
  const rows = inputs.map(([name, ...rest]) => make("tr", {}, make("th", {}, name), ...rest.map((text) => make("td", {}, text))));
  const encoding = make("meta");
  encoding.setAttribute("charset", "utf-8");
  page.documentElement.lang = "en";
  page.head.prepend(encoding, make("style", {}, STYLE));
  page.body.append(
    make("h1", {}, "Hantadash report"),
    make("p", {}, make("b", {}, headline), ` ${detail} ${r0 && `${r0}.`}`),
    ...panels.map((panel, at) => section(panel, pictures[at])),
    make("h2", {}, "Scenario"),
    make("table", {}, ...rows),
    ...(session.model.carried ? [make("h2", {}, "Model"), make("pre", {}, session.model.text)] : []),
    make("p", {}, make("a", { href: location.href }, location.href)),
    make("p", {}, one(".caveat").textContent),
  );
  return `<!DOCTYPE html>\n${page.documentElement.outerHTML}`;
}
