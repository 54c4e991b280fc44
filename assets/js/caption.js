// Puts the scenario under an exported image, so that the image can be traced and made again.

const TYPE = { size: 11, line: 14.3, gap: 10, color: "#556070", family: "Arial, sans-serif" };
// The plot gives up the room for this many lines. For more, the image grows.
const LINES_WITHIN = 5;

/**
 * Breaks between values, and within one only where it is longer than a line.
 * @param {string} caption
 * @param {number} width
 */
function linesOf(caption, width) {
  const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  pen.font = `${TYPE.size}px ${TYPE.family}`;
  const fits = (/** @type {string} */ text) => pen.measureText(text).width <= width - 2 * TYPE.gap;
  /** @type {string[]} */
  const lines = [];
  for (const part of caption.split(/(?<=;) /).flatMap((value) => (fits(value) ? [value] : value.split(" ")))) {
    if (lines.length && fits(`${lines.at(-1)} ${part}`)) lines.push(`${lines.pop()} ${part}`);
    else lines.push(part);
  }
  return lines;
}

/**
 * Adds the caption to a plotly layout, and gives the height that the image then needs.
 * @param {Record<string, any>} layout
 * @param {string} caption
 * @param {{width: number, height: number}} size
 */
export function captionLayout(layout, caption, { width, height }) {
  const lines = linesOf(caption, width);
  const text = lines.map((line) => line.replace(/[<>&$]/g, (c) => `&#${c.charCodeAt(0)};`)).join("<br>");
  const { size, color, family, gap, line } = TYPE;
  const corner = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top" };
  const place = { ...corner, xshift: gap - layout.margin.l, yshift: -layout.margin.b - gap / 2 };
  layout.annotations = [...(layout.annotations ?? []), { ...place, text, align: "left", showarrow: false, font: { size, color, family } }];
  layout.margin.b += lines.length * line + 1.5 * gap;
  return height + Math.ceil(Math.max(lines.length - LINES_WITHIN, 0) * line);
}

/**
 * A PNG with the caption in a strip below it.
 * @param {string} address
 * @param {string} caption
 */
export async function captionImage(address, caption) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const scale = Math.max(image.width / 900, 1);
  const lines = linesOf(caption, image.width / scale);
  const height = image.height + Math.ceil(scale * (lines.length * TYPE.line + 2 * TYPE.gap));
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, image.width, height);
  pen.drawImage(image, 0, 0);
  pen.setTransform(scale, 0, 0, scale, 0, image.height);
  Object.assign(pen, { font: `${TYPE.size}px ${TYPE.family}`, fillStyle: TYPE.color, textBaseline: "top" });
  for (const [at, line] of lines.entries()) pen.fillText(line, TYPE.gap, TYPE.gap + at * TYPE.line);
  return canvas.toDataURL();
}
