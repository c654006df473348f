// What stands still, as a Plotly figure.

/** @import {Axis, Contours, Look, Mark, Plot} from "./types.js" */
import { count, scientific } from "./format.js";
import { lineWidth, tint } from "./pen.js";
import { clamp, isShown } from "./rows.js";

/** @typedef {{x?: number[], y?: number[]}} Zoom Ranges as Plotly keeps them: exponents on a log axis. */

/** @type {Record<string, string>} */
const SYMBOLS = { dot: "circle", ring: "circle-open", cross: "x-thin-open", triangle: "triangle-up" };

/**
 * Plotly reads a little HTML, so text must be escaped.
 * @param {string} text
 */
function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** @param {ArrayLike<number>} column */
function listed(column) {
  return Array.from(column, Number);
}

/**
 * @param {Contours} mark
 * @param {Look} look
 */
function contourTrace(mark, look) {
  const { levels } = mark;
  // Plotly spaces its levels evenly, so each value is replaced by its place among ours.
  const rank = (/** @type {number} */ value) => {
    const below = clamp(levels.filter((level) => level <= value).length - 1, 0, Math.max(0, levels.length - 2));
    const gap = levels.length > 1 ? levels[below + 1] - levels[below] : Math.abs(levels[0]) || 1;
    return clamp(below + (value - levels[below]) / gap, -4, levels.length + 4) || (Number.isNaN(value) ? -4 : 0);
  };
  const width = mark.x.length;
  const colour = look.colours[mark.role];
  const values = Array.from(mark.z, rank);
  const top = levels.length - 1;
  return {
    type: "contour",
    x: listed(mark.x),
    y: listed(mark.y),
    z: Array.from(mark.y, (_, row) => values.slice(row * width, (row + 1) * width)),
    autocontour: false,
    contours: { start: 0, end: top + 1e-6, size: 1, coloring: mark.filled ? "fill" : "none" },
    colorscale: [[0, tint(colour, 0)], [0.5 / (top + 2), tint(colour, 0)], [0.51 / (top + 2), tint(colour, 0.045)], [1, tint(colour, 0.045)]],
    line: { color: tint(colour, 0.8), width: lineWidth(1.4, look), dash: mark.dash },
    showscale: false,
    hoverinfo: "skip",
  };
}

/**
 * @param {Mark} mark
 * @param {Look} look
 * @returns {object[]}
 */
function tracesOf(mark, look) {
  const colour = look.colours[mark.role];
  const hover = mark.label ? { name: escaped(mark.label), hovertemplate: "%{x:.4~g}, %{y:.4~g}" } : { hoverinfo: "skip" };
  switch (mark.type) {
    case "Curve": {
      const line = { color: tint(colour, mark.opacity), width: lineWidth(mark.width, look), dash: mark.dash };
      return [{ type: "scatter", mode: "lines", x: listed(mark.x), y: listed(mark.y), line, ...hover }];
    }
    case "Area": {
      const outline = { x: [...listed(mark.x), ...listed(mark.x).reverse()], y: [...listed(mark.high), ...listed(mark.low).reverse()] };
      const fillpattern = mark.hatched ? { shape: "/", fgcolor: colour, bgcolor: tint(colour, 0.08), solidity: 0.2, size: 7 } : {};
      const fill = { fill: "toself", fillcolor: tint(colour, mark.opacity), fillpattern };
      return [{ type: "scatter", mode: "lines", line: { width: 0 }, hoverinfo: "skip", ...outline, ...fill }];
    }
    case "Bars": {
      const marker = { color: tint(colour, mark.hollow ? 0 : 0.35), line: { color: colour, width: lineWidth(mark.hollow ? 1.8 : 1, look) } };
      return [{ type: "bar", x: listed(mark.x), y: listed(mark.y), width: mark.width, marker, ...hover }];
    }
    case "Dots": {
      const line = { color: colour, width: mark.shape === "cross" || mark.shape === "ring" ? lineWidth(1.6, look) : 0 };
      const marker = { color: colour, size: 2 * mark.size * look.scale, symbol: SYMBOLS[mark.shape] ?? mark.shape, line };
      return [{ type: "scatter", mode: "markers", x: listed(mark.x), y: listed(mark.y), marker, ...hover }];
    }
    case "Contours":
      return [contourTrace(mark, look)];
    default:
      return [];
  }
}

/**
 * @param {Mark} mark
 * @param {Plot} plot
 * @param {Look} look
 * @returns {object[]}
 */
function shapesOf(mark, plot, look) {
  const colour = look.colours[mark.role];
  /** @type {(along: "x" | "y", low: number, high: number) => object} */
  const span = (along, low, high) => {
    const across = along === "x" ? "y" : "x";
    return { [`${along}0`]: low, [`${along}1`]: high, [`${across}ref`]: `${across} domain`, [`${across}0`]: 0, [`${across}1`]: 1 };
  };
  if (mark.type === "Rule") {
    const value = mark.x ?? mark.y ?? NaN;
    const line = { color: colour, width: lineWidth(mark.width, look), dash: mark.dash };
    return Number.isFinite(value) ? [{ type: "line", line, ...span(mark.x === null ? "y" : "x", value, value) }] : [];
  }
  if (mark.type !== "Region") return [];
  const axis = mark.horizontal ? plot.y : plot.x;
  const reach = 20 * (axis.high - axis.low);
  const [low, high] = [mark.low, mark.high].map((end) => clamp(end, axis.log ? axis.low / 1e6 : axis.low - reach, axis.high + reach));
  const paint = { fillcolor: tint(colour, 0.1), line: { color: tint(colour, 0.55), width: low === high ? 3 : 1 } };
  return [{ type: "rect", layer: "below", ...paint, ...span(mark.horizontal ? "y" : "x", low, high) }];
}

/** @param {Axis} axis */
export function homeRange(axis) {
  return axis.log ? [Math.log10(axis.low), Math.log10(axis.high)] : [axis.low, axis.high];
}

/**
 * Plotly writes 100 as 10² and in larger type. Under one decade, its own ticks will do.
 * @param {number[]} range Exponents.
 * @param {number} room How many ticks fit.
 * @returns {[number, string][] | null}
 */
function logTicks([low, high], room) {
  if (!(high - low > 1 && high - low < 700)) return null;
  const stride = Math.ceil((high - low) / room);
  const digits = (high - low) * 3 <= room ? [1, 2, 5] : high - low < 2 ? [1, 3] : [1];
  const isPlain = low >= -4 && high < 6;
  /** @type {[number, string][]} */
  const ticks = [];
  for (let exponent = Math.floor(low / stride) * stride; exponent <= high; exponent += stride) {
    for (const digit of digits) {
      const value = Number(`${digit}e${exponent}`);
      const plain = value >= 1000 ? count(value) : String(value);
      ticks.push([value, isPlain || Math.abs(exponent) < 2 ? plain : scientific(String(digit), exponent).replace("1×", "")]);
    }
  }
  return ticks;
}

/**
 * @param {Axis} axis
 * @param {number[] | undefined} zoomed
 * @param {number} pixels
 * @param {Look} look
 */
function axisOf(axis, zoomed, pixels, look) {
  const range = [...(zoomed ?? homeRange(axis))];
  const { colours } = look;
  const room = Math.max(3, Math.floor(pixels / look.scale));
  const named = axis.ticks ?? (axis.log ? logTicks(range, room) : null);
  const ticks = named && { tickvals: named.map(([at]) => at), ticktext: named.map(([, text]) => escaped(text)) };
  return {
    title: { text: escaped(axis.label), standoff: 5 * look.scale, font: { size: 13.5 * look.scale, color: colours.ink } },
    type: axis.log ? "log" : "linear",
    range,
    nticks: clamp(room + 1, 5, 9),
    ...ticks,
    minorloglabels: "complete",
    exponentformat: "power",
    minexponent: axis.log ? 3 : 4,
    separatethousands: Math.abs(axis.high) > 2100,
    gridcolor: tint(colours.muted, 0.14),
    zeroline: false,
    showline: axis.ticks?.length !== 0 || Boolean(axis.label),
    linecolor: look.bold ? colours.muted : colours.border,
    ticks: "outside",
    ticklen: 3,
    tickcolor: colours.border,
    tickangle: 0,
    automargin: true,
    // The margin makes room anyway, and hiding would measure each label apart.
    ticklabeloverflow: "allow",
    constrain: "domain",
  };
}

/**
 * @param {Plot} plot
 * @param {Mark[]} marks
 * @param {Zoom} zoom
 * @param {{width: number, height: number}} size
 * @param {Look} look
 */
export function figureOf(plot, marks, zoom, size, look) {
  const shown = marks.filter((mark) => isShown(mark, look));
  const { scale, colours } = look;
  /** @param {Axis} axis */
  const isBare = (axis) => axis.ticks?.length === 0;
  // Enough for ordinary labels: Plotly draws a panel twice if it has to widen a margin.
  const margin = {
    l: ((isBare(plot.y) ? 6 : 38) + (plot.y.label ? 20 : 0)) * scale,
    b: ((isBare(plot.x) ? 6 : 22) + (plot.x.label ? 24 : 0)) * scale,
    t: 8 * scale,
    r: 14 * scale,
  };
  const layout = {
    ...size,
    margin,
    xaxis: axisOf(plot.x, zoom.x, size.width / 75, look),
    yaxis: { ...axisOf(plot.y, zoom.y, size.height / 34, look), automargin: "left", ...(plot.equal ? { scaleanchor: "x" } : {}) },
    shapes: shown.flatMap((mark) => shapesOf(mark, plot, look)),
    font: { family: look.font, size: 12.5 * scale, color: look.bold ? colours.ink : colours.muted },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    showlegend: false,
    barmode: "overlay",
    hovermode: "closest",
    hoverlabel: { namelength: -1 },
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const data = shown.flatMap((mark) => tracesOf(mark, look));
  return { data: data.length ? data : [{ type: "scatter", x: [], y: [] }], layout };
}
