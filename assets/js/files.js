// Giving files to the user, and taking them.
import { make } from "./dom.js";

export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Calls back with the chosen file, and not at all if the user cancels.
export function chooseFile(accept, chosen) {
  const input = make("input", { type: "file", accept });
  input.addEventListener("change", () => input.files[0] && chosen(input.files[0]));
  input.click();
}
