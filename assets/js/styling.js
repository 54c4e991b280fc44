// Fits a figure, made in the light theme for a laptop, to the page as it is now.
import { config } from "./dom.js";

function restyled(value, key, dark, scale) {
  if (typeof value === "string") return (dark && key.endsWith("color") && config.dark[value]) || value;
  if (typeof value === "number") return value * ({ size: scale, width: scale ** 1.5 }[key] ?? 1);
  if (dark && key === "colorscale") return value.map(([share, colour]) => [share, config.dark[colour] ?? colour]);
  if (value === null || typeof value !== "object" || Array.isArray(value?.[0])) return value;
  if (ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => restyled(item, key, dark, scale));
  const entries = Object.entries(value).map(([name, item]) => [name, restyled(item, name, dark, scale)]);
  return Object.fromEntries(entries);
}

// Returns a copy, since plotly writes into what it is given.
export function styled(figure, { dark = false, scale = 1 } = {}) {
  const copy = restyled(figure, "", dark, scale);
  for (const side of "lrtb") copy.layout.margin[side] *= scale;
  return copy;
}

// Asking for a style forces a layout, so the answer is kept until the theme or the size changes.
let look = null;
const forget = () => (look = null);
addEventListener("resize", forget);
new MutationObserver(forget).observe(document.documentElement, { attributes: true });

export function pageLook() {
  if (look) return look;
  const { colorScheme, fontSize } = getComputedStyle(document.documentElement);
  look = { dark: colorScheme === "dark", scale: parseFloat(fontSize) / 14 };
  return look;
}
