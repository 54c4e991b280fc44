// Puts in place the fixed parts of the layout, which hantadash/web/layout/prerender.py sends as HTML.

/** @param {HTMLElement} shell */
export function unfold(shell) {
  for (const place of /** @type {NodeListOf<HTMLElement>} */ (shell.querySelectorAll("[data-baked]"))) {
    const template = document.createElement("template");
    template.innerHTML = place.dataset.baked ?? "";
    place.replaceWith(template.content);
  }
  return shell;
}
