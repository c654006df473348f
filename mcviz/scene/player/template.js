// Templates: `{name}` is a value at the current step, and `[[role:words]]` is coloured.

/** @import {Look, Moment, Scene, Value} from "./types.js" */
import { element } from "./dom.js";
import { MISSING, count, format, supportedDigits } from "./format.js";
import { rowsAt } from "./rows.js";

const MOST_DIGITS = 7;
const NOTHING_YET = new RegExp(`${MISSING} (to|±) ${MISSING}|${MISSING} of 0$`, "g");

/**
 * @param {Value} value
 * @param {number} step
 */
function rowOf(value, step) {
  return rowsAt(value.at, value.data.length, step) - 1;
}

/**
 * @param {Scene} scene
 * @param {string} name
 * @param {number} step
 * @returns {string | undefined}
 */
function valueText(scene, name, step) {
  if (name === "step") return count(step);
  if (!Object.hasOwn(scene.values, name)) return undefined;
  const value = scene.values[name];
  if (typeof value === "string") return value;
  if (value.type === "Words") return value.texts[value.codes[rowsAt(value.at, value.codes.length, step) - 1]] ?? MISSING;
  const row = rowOf(value, step);
  if (row < 0) return value.kind === "count" && !value.at ? "0" : MISSING;
  const number = value.data[row];
  let digits = value.digits;
  const se = value.se?.[row] ?? NaN;
  if (se > 0 && Number.isFinite(se) && number && value.kind === "number") digits = supportedDigits(number, se);
  const rival = value.apart && scene.values[value.apart];
  if (rival && typeof rival !== "string" && rival.type === "Value") {
    const other = rival.data[rowOf(rival, step)];
    const alike = () => format(number, value.kind, digits) === format(other, value.kind, digits);
    while (number !== other && digits < MOST_DIGITS && alike()) digits++;
  }
  return format(number, value.kind, digits);
}

/**
 * @param {string} template
 * @param {Scene} scene
 * @param {number} step
 */
export function fill(template, scene, step) {
  return template.replace(/\{(\w+)\}/g, (whole, name) => valueText(scene, name, step) ?? whole).replace(NOTHING_YET, MISSING);
}

/** @type {WeakMap<HTMLElement, string>} */
const written = new WeakMap();

/**
 * Fills a node from a template, touching the page only where the text has changed.
 * @param {HTMLElement} node
 * @param {string} template
 * @param {Scene} scene
 * @param {number} step
 * @param {Look} look
 */
export function write(node, template, scene, step, look) {
  // Splitting gives plain text, role, words, plain text, and so on.
  const parts = template.split(/\[\[([a-z]+):(.*?)\]\](?!\])/);
  if (written.get(node) !== template) {
    written.set(node, template);
    const spans = parts.flatMap((role, index) => {
      if (index % 3 === 2) return [];
      return [element(index % 3 ? "b" : "span", index % 3 ? { style: `color:var(--mc-${role})` } : {}, "")];
    });
    node.replaceChildren(...spans);
  }
  let child = 0;
  parts.forEach((part, index) => {
    if (index % 3 === 1) return;
    const secret = index % 3 === 2 && parts[index - 1] === "exact" && look.hidden.has("exact");
    const text = secret ? "?" : fill(part, scene, step);
    const target = /** @type {Text} */ (node.children[child++].firstChild);
    if (target.data !== text) target.data = text;
  });
}

/**
 * The last step whose beats have all begun; totals must not give a verdict away early.
 * @param {Moment} moment
 */
export function settledStep(moment) {
  return moment.beat < moment.lastBeat ? Math.max(0, moment.step - 1) : moment.step;
}

/**
 * @param {Scene} scene
 * @param {Moment} moment
 */
export function narrationAt(scene, moment) {
  if (moment.step === 0) return scene.opening;
  const lines = scene.narration.filter((line) => !line.when || line.when[moment.step - 1]);
  const line = lines.find((candidate) => (candidate.beat ?? moment.lastBeat) === moment.beat);
  return line?.template ?? "";
}
