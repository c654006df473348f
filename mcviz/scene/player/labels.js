// Curves are labelled where they run: each label takes the clearest place beside its mark.

/** @import {Frame, Look, Mark} from "./types.js" */
import { fontOf } from "./pen.js";
import { clamp, isShown } from "./rows.js";

/** @typedef {{text: string, x: number, y: number, role: string}} Label */
/** @typedef {{x: number, y: number, halfWidth: number, halfHeight: number}} Box */

/**
 * Points a few pixels apart along the part of a mark that is in view.
 * @param {Mark} mark
 * @param {Frame} frame
 * @returns {number[][]}
 */
function course(mark, frame) {
  const { left, right, top, bottom } = frame;
  /** @type {number[][]} */
  let corners = [];
  if (mark.type === "Curve") corners = Array.from(mark.x, (x, i) => [frame.x(x), frame.y(mark.y[i])]);
  if (mark.type === "Rule" && mark.x !== null) corners = [[frame.x(mark.x), bottom], [frame.x(mark.x), top]];
  if (mark.type === "Rule" && mark.y !== null) corners = [[left, frame.y(mark.y)], [right, frame.y(mark.y)]];
  /** @type {number[][]} */
  const points = [];
  for (let i = 1; i < corners.length; i++) {
    const [[x0, y0], [x1, y1]] = [corners[i - 1], corners[i]];
    const pieces = Math.min(400, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / 5));
    for (let piece = 0; piece < pieces; piece++) {
      const [x, y] = [x0 + ((x1 - x0) * piece) / pieces, y0 + ((y1 - y0) * piece) / pieces];
      const last = points.at(-1);
      const inView = x >= left - 1 && x <= right + 1 && y >= top - 1 && y <= bottom + 1;
      if (inView && (!last || Math.hypot(x - last[0], y - last[1]) > 4)) points.push([x, y]);
    }
  }
  return points;
}

/**
 * @param {Box} box
 * @param {number[][]} points
 */
function distance(box, points) {
  let least = Infinity;
  for (let i = 0; i < points.length; i++) {
    const dx = Math.max(0, Math.abs(points[i][0] - box.x) - box.halfWidth);
    const dy = Math.max(0, Math.abs(points[i][1] - box.y) - box.halfHeight);
    least = Math.min(least, dx * dx + dy * dy);
  }
  return Math.sqrt(least);
}

/**
 * @param {Mark} mark
 * @param {Frame} frame
 * @param {Box} size
 * @param {number[][]} own
 * @returns {Box[]}
 */
function candidates(mark, frame, size, own) {
  const [across, up] = [size.halfWidth + 5, size.halfHeight + 5];
  if (mark.type === "Region") {
    const [map, low, high] = mark.horizontal ? [frame.y, frame.top, frame.bottom] : [frame.x, frame.left, frame.right];
    const ends = [mark.low, mark.high].map(map);
    if (Math.max(...ends) < low - 1 || Math.min(...ends) > high + 1) return [];
    const middle = (clamp(ends[0], low, high) + clamp(ends[1], low, high)) / 2;
    return [0, 0.12, 0.25, 0.4, 0.6].map((share) =>
      mark.horizontal
        ? { ...size, x: frame.right - across - share * (frame.right - frame.left), y: middle }
        : { ...size, x: middle, y: frame.top + up + share * (frame.bottom - frame.top) },
    );
  }
  const stride = Math.max(1, Math.floor(own.length / 28));
  const sides = [[0, -up], [across, -up * 0.6], [-across, -up * 0.6], [0, up], [across, up * 0.6], [-across, up * 0.6]];
  return own
    .filter((_, i) => i % stride === 0)
    .flatMap(([x, y]) => sides.map(([dx, dy]) => ({ ...size, x: x + dx, y: y + dy })));
}

/**
 * @param {Mark[]} marks
 * @param {Frame} frame
 * @param {Look} look
 * @param {CanvasRenderingContext2D} context
 * @returns {Label[]}
 */
export function placeLabels(marks, frame, look, context) {
  const shown = marks.filter((mark) => isShown(mark, look));
  const courses = shown.map((mark) => course(mark, frame));
  /** @type {Label[]} */
  const labels = [];
  /** @type {Box[]} */
  const taken = [];
  context.font = fontOf(look);
  shown.forEach((mark, index) => {
    if (mark.type === "Note") labels.push({ text: mark.text, x: frame.x(mark.x), y: frame.y(mark.y), role: mark.role });
    if (!mark.label || !["Curve", "Rule", "Region"].includes(mark.type)) return;
    if (labels.some((label) => label.text === mark.label)) return;
    const size = { x: 0, y: 0, halfWidth: context.measureText(mark.label).width / 2, halfHeight: 8 * look.scale };
    const others = courses.filter((_, other) => other !== index).flat();
    const wish = mark.type === "Curve" && mark.label_x !== null ? frame.x(mark.label_x) : null;
    let best = null;
    let bestScore = -Infinity;
    for (const box of candidates(mark, frame, size, courses[index])) {
      box.x = clamp(box.x, frame.left + box.halfWidth + 4, frame.right - box.halfWidth - 4);
      box.y = clamp(box.y, frame.top + box.halfHeight + 1, frame.bottom - box.halfHeight - 3);
      const overlaps = (/** @type {Box} */ other) =>
        Math.abs(other.x - box.x) < other.halfWidth + box.halfWidth + 8 &&
        Math.abs(other.y - box.y) < other.halfHeight + box.halfHeight + 2;
      const height = (frame.bottom - box.y) / (frame.bottom - frame.top);
      const rightness = (box.x - frame.left) / (frame.right - frame.left);
      const score =
        Math.min(30, distance(box, others)) +
        (distance(box, courses[index]) < 2 ? -25 : 0) +
        (taken.some(overlaps) ? -200 : 0) +
        (wish === null ? 8 * height + 5 * rightness : -Math.abs(box.x - wish) / 3 + 8 * height);
      if (score > bestScore) [best, bestScore] = [box, score];
    }
    if (!best) return;
    taken.push(best);
    labels.push({ text: mark.label, x: best.x, y: best.y, role: mark.role });
  });
  return labels;
}
