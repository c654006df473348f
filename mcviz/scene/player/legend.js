// What a panel holds, by label: for its legend and for the menu that hides layers.

/** @import {Look, Panel} from "./types.js" */
import { element, fitCanvas } from "./dom.js";
import { drawShape, setStroke, stripes, tint } from "./pen.js";

/**
 * `symbol` is a shape, or "line", "block" or "stripes". An entry that is `inPlace` is labelled in the picture.
 * @typedef {{label: string, role: string, symbol: string, dash?: string, opacity?: number, inPlace?: boolean}} Entry
 */

/**
 * @param {Panel} panel
 * @returns {Entry[]}
 */
export function entriesOf(panel) {
  if (panel.type !== "Plot") return [];
  const entries = [...panel.layers, ...panel.marks].flatMap(/** @returns {Entry[]} */ (item) => {
    if ("styles" in item) return item.styles.map((style) => ({ ...style, symbol: item.type === "Segment" ? "line" : style.shape }));
    const isLine =
      ["Curve", "Rule", "Path", "Outline", "Lineage", "Contours"].includes(item.type) ||
      (item.type === "Frames" && item.kind !== "bars") ||
      (item.type === "Histogram" && item.outline);
    let symbol = isLine ? "line" : "block";
    if ("hatched" in item && item.hatched) symbol = "stripes";
    if (item.type === "Dots") symbol = item.shape;
    const inPlace = ["Curve", "Rule", "Region", "Note"].includes(item.type);
    const paint = { dash: "dash" in item ? item.dash : "solid", opacity: "opacity" in item ? item.opacity : undefined };
    return [{ label: item.label, role: item.role, symbol, inPlace, ...paint }];
  });
  return distinct(entries);
}

/** @param {Entry[]} entries */
export function distinct(entries) {
  return entries.filter((entry, index) => entry.label && entries.findIndex(({ label }) => label === entry.label) === index);
}

/**
 * @param {Entry} entry
 * @param {Look} look
 */
export function swatch({ role, symbol, dash, opacity }, look) {
  const canvas = element("canvas", { class: "mc-swatch", "aria-hidden": "true" });
  const [width, height] = [(symbol === "line" ? 20 : 12) * look.scale, 12 * look.scale];
  const context = fitCanvas(canvas, width, height);
  setStroke(context, { role, width: 2.2, dash: symbol === "line" ? dash : "solid" }, look);
  if (symbol === "line") {
    context.moveTo(0, height / 2);
    context.lineTo(width, height / 2);
    context.stroke();
  } else if (symbol === "block" || symbol === "stripes") {
    context.fillStyle = symbol === "block" ? tint(look.colours[role], Math.min(0.45, 1.5 * (opacity ?? 0.3))) : stripes(context, look.colours[role]);
    context.fillRect(0, 0, width, height);
  } else drawShape(context, symbol, width / 2, height / 2, 4 * look.scale);
  return canvas;
}
