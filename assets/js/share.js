// The Share dialog: a link, its QR code, the embed form and the scenario file.
import { ask, encoded } from "./calls.js";
import { actions, all, make, one, setText } from "./dom.js";
import { chooseFile } from "./files.js";
import { fits } from "./links.js";
import { notify } from "./notices.js";
import { open, session } from "./session.js";

const ONLY_HERE = /^(localhost|.*\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;
const say = (text) => setText(one("#share-status"), text);

actions.close = (button) => button.closest("dialog").close();

actions.share = async () => {
  const [link, embed] = ["./", "embed"].map((path) => new URL(`${path}?${session.query}`, location).href);
  one("#share-link").value = link;
  one("#share-embed").value = make("iframe", { src: embed, title: "Hantadash", width: "100%", height: 720 }).outerHTML;
  const tooLong = !fits(session.query);
  for (const box of all("#share .copyable")) box.hidden = tooLong;
  one("#only-here").hidden = tooLong || !ONLY_HERE.test(location.hostname);
  one("#qr").replaceChildren();
  say(tooLong ? "This view is too long for a link. Save the scenario file, or remove a pin." : "");
  one("#share").showModal();
  if (tooLong) return;
  const { image, error } = (await ask("qr", { link })) ?? {};
  if (!image && !error) return;
  one("#qr").replaceChildren(error ? error.message : make("img", { src: image, alt: "QR code of the link" }));
};

actions.copy = async ({ dataset }) => {
  const box = one(`#${dataset.from}`);
  box.select();
  // A page served to a class over plain HTTP has no `navigator.clipboard`.
  const copied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
  say(copied || document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy.");
};

actions.save = async () => {
  const reply = await ask("export", { kind: "file", state: session.confirmed });
  if (reply?.error) say(reply.error.message);
};

actions.load = () =>
  chooseFile(".json,application/json", async (file) => {
    one("#share").close();
    if (file.size > 100000) notify("This file is over 100 kB, so it is no scenario file.");
    else open({ file: await encoded(file) }, "file");
  });
