// @ts-check
import { circle, fill, measured, stroke } from "../shapes.js";
import { drawKey, drawLayer } from "./survey-map.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {number[][]} Line
 * @typedef {{atM: number[], peak: number, semiMajorM: number, semiMinorM: number, angleDeg: number}} Leak
 * @typedef {{unit: string, entryM?: number[], waysM: Line[], seamsM: Line[], outlinesM: Line[], blockagesM: Line,
 *   tetherM: Line, routeM: Line,
 *   readings: {atM: number[], value: number}[], map?: import("./survey-map.js").SurveyMap, leaks: Leak[], nextM: Line}} Survey
 */

// The channels of a frame.
const X = 0;
const Y = 1;
const TETHER = 2;
const TETHER_LEFT = 3;

/** @type {Record<string, [string, string]>} */
const STATES = {
  advancing: ["●", "busy"],
  reversing: ["○", "busy"],
  sampling: ["◎", "good"],
  parked: ["◌", "quiet"],
  waiting: ["◌", "busy"],
  disabled: ["⊗", "bad"],
  unmeasured: ["?", "warn"],
};

/** A map's colours are the same in both themes, and so are those of the marks on it. */
const INKS = { ink: "#fff", shadow: "#000", way: "#8b95a7", tether: "#ff9d3c" };

/** The room left for the key below the map, as a share of its height. */
const KEY_SHARE = 0.07;

/** A stage this wide, and wider in shape than the map by this much, has room for a small second map in its corner. */
const INSET_NEEDS_PX = 750;
const INSET_NEEDS_SHAPE = 1.25;

/** @param {import("../viewport.js").Bounds} bounds */
const shapeOf = ({ minX, minY, maxX, maxY }) => (maxX - minX) / (maxY - minY);

/** @param {CanvasRenderingContext2D | Path2D} path @param {Line[]} lines */
const trace = (path, lines) => lines.forEach(line => line.forEach(([x, y], at) => (at === 0 ? path.moveTo(x, y) : path.lineTo(x, y))));

/** The first part of a line, of a given length. @param {Line} line @param {number} lengthM @returns {Line} */
function cut(line, lengthM) {
  for (let at = 1; at < line.length; at++) {
    const [fromX, fromY] = line[at - 1];
    const [toX, toY] = line[at];
    const stepM = Math.hypot(toX - fromX, toY - fromY);
    if (lengthM < stepM)
      return [...line.slice(0, at), [fromX + ((toX - fromX) * lengthM) / stepM, fromY + ((toY - fromY) * lengthM) / stepM]];
    lengthM -= stepM;
  }
  return line;
}

/**
 * A line that shows on any colour.
 * @param {Paint} paint
 * @param {string} tone
 * @param {number} widthPx
 * @param {(path: CanvasRenderingContext2D) => void} shape
 */
function outlined(paint, tone, widthPx, shape) {
  stroke(paint, "shadow", widthPx + 2, shape);
  stroke(paint, tone, widthPx, shape);
}

/** @param {Paint} paint @param {string} words @param {number} x @param {number} y */
function badge(paint, words, x, y) {
  fill(paint, "shadow", path => circle(path, x, y, 10 * paint.px), 0.8);
  stroke(paint, "ink", 1, path => circle(path, x, y, 10 * paint.px));
  paint.text(words, x, y, INKS.ink);
}

/** @param {Survey} survey */
function boundsOf({ waysM, outlinesM, map }) {
  const corners =
    map && waysM.length + outlinesM.length === 0
      ? [map.cornerM, [map.cornerM[0] + map.columns * map.cellM, map.cornerM[1] + map.rows * map.cellM]]
      : [];
  const points = [...waysM.flat(), ...outlinesM.flat(), ...corners];
  const xs = points.map(([x]) => x);
  const ys = points.map(([, y]) => y);
  const minX = Math.min(...xs);
  const maxX = Math.max(...xs);
  const minY = Math.min(...ys);
  const maxY = Math.max(...ys);
  const margin = Math.max(maxX - minX, maxY - minY) / (outlinesM.length > 0 ? 100 : 20);
  return { minX: minX - margin, minY: minY - margin - (maxY - minY) * KEY_SHARE, maxX: maxX + margin, maxY: maxY + margin };
}

/** @param {Survey} survey @returns {import("../stage.js").Painter} */
export function painterFor(survey) {
  const bounds = boundsOf(survey);
  const floor = survey.outlinesM.length > 0 ? new Path2D() : null;
  const { map } = survey;
  if (floor) trace(floor, survey.outlinesM);

  /** @param {Paint} paint @param {import("./survey-map.js").LayerName} layer */
  function drawPlace(paint, layer) {
    paint.context.fillStyle = paint.colours.floor;
    if (floor) paint.context.fill(floor, "evenodd");
    if (map) drawLayer(paint, map, layer, floor);
    stroke(paint, "way", 1, path => trace(path, survey.outlinesM));
    paint.context.globalAlpha = 0.55;
    stroke(paint, "way", 1, path => trace(path, survey.waysM));
    paint.context.globalAlpha = 1;
    stroke(paint, "way", 1, path => trace(path, survey.seamsM), [5, 5]);
    const side = 10 * paint.px;
    const entry = survey.entryM;
    if (entry) stroke(paint, "text", 1.5, path => path.rect(entry[0] - side / 2, entry[1] - side / 2, side, side));
  }

  /** @param {Paint} paint */
  function drawFindings(paint) {
    const { px } = paint;
    const dotPx = survey.readings.length > 300 ? 1.6 : 2.4;
    fill(paint, "shadow", path => survey.readings.forEach(({ atM: [x, y] }) => circle(path, x, y, (dotPx + 0.8) * px)));
    fill(paint, "ink", path => survey.readings.forEach(({ atM: [x, y] }) => circle(path, x, y, dotPx * px)));
    outlined(paint, "ink", 2, path =>
      survey.blockagesM.forEach(([x, y]) =>
        trace(path, [
          [
            [x - 5 * px, y - 5 * px],
            [x + 5 * px, y + 5 * px],
          ],
          [
            [x - 5 * px, y + 5 * px],
            [x + 5 * px, y - 5 * px],
          ],
        ]),
      ),
    );
    survey.leaks.forEach(({ atM: [x, y], semiMajorM, semiMinorM, angleDeg }, rank) => {
      const reach = semiMajorM + 30 * px;
      outlined(paint, "ink", 1.5, path => path.ellipse(x, y, semiMajorM, semiMinorM, (angleDeg * Math.PI) / 180, 0, 2 * Math.PI));
      outlined(paint, "ink", 1, path =>
        trace(path, [
          [
            [x + 0.7 * semiMajorM, y + 0.7 * semiMajorM],
            [x + reach, y + reach],
          ],
        ]),
      );
      badge(paint, `L${rank + 1}`, x + reach, y + reach);
    });
    survey.nextM.forEach(([x, y], rank) => badge(paint, `${rank + 1}`, x, y));
  }

  /** The tether lies along the leg's first lie or its last, whichever ends at the rover. @param {Paint} paint @param {Robots} robots */
  function drawRover(paint, robots) {
    const x = robots.value(0, X);
    const y = robots.value(0, Y);
    const state = robots.state(0);
    const tone = STATES[state][1];
    if (Number.isNaN(x)) return;
    const miss = (/** @type {Line} */ line) => Math.hypot((line.at(-1)?.[0] ?? Infinity) - x, (line.at(-1)?.[1] ?? Infinity) - y);
    const [tether] = [survey.routeM, survey.tetherM].map(line => cut(line, robots.value(0, TETHER))).sort((a, b) => miss(a) - miss(b));
    stroke(paint, "tether", 1.5, path => trace(path, [survey.routeM]), [2, 4]);
    outlined(paint, "tether", 2, path => trace(path, [tether]));
    fill(paint, state === "advancing" ? tone : "floor", path => circle(path, x, y, 7 * paint.px));
    outlined(paint, tone, 2, path => circle(path, x, y, 7 * paint.px));
    if (state === "sampling") fill(paint, tone, path => circle(path, x, y, 3 * paint.px));
    if (paint.selected >= 0) outlined(paint, "ink", 1.5, path => circle(path, x, y, 13 * paint.px));
  }

  return {
    bounds,
    robotSize: (bounds.maxX - bounds.minX) / 100,
    states: STATES,
    smooth: [X, Y, TETHER],
    place: robots => [robots.value(0, X), robots.value(0, Y)],
    planned: timeS => ({ count: 0, timeS, state: () => "parked", value: () => NaN }),

    draw(themed, robots) {
      const paint = { ...themed, colours: { ...themed.colours, ...INKS } };
      const layer = paint.sketch ?? "estimate";
      paint.context.lineJoin = "round";
      drawPlace(paint, layer);
      drawFindings(paint);
      if (robots.count > 0) drawRover(paint, robots);
      if (!map) return;
      drawKey(paint, map, layer, survey.unit);
      if (
        paint.visible.maxX - paint.visible.minX > INSET_NEEDS_PX * paint.px &&
        shapeOf(paint.visible) > INSET_NEEDS_SHAPE * shapeOf(bounds)
      )
        drawKey(paint, map, layer === "estimate" ? "uncertainty" : "estimate", survey.unit, { floor });
    },

    legend: () =>
      [
        { label: "Sample", sign: "•", tone: "text", count: survey.readings.length },
        { label: "Leak, 95% region", sign: "◯", tone: "text", count: survey.leaks.length },
        { label: "Sample next", sign: "①", tone: "text", count: survey.nextM.length },
        { label: "Blockage", sign: "×", tone: "text", count: survey.blockagesM.length },
        ...(survey.seamsM.length > 0 ? [{ label: "Weld seam", sign: "╌╌", tone: "quiet", count: undefined }] : []),
        ...(survey.entryM ? [{ label: "Entry", sign: "□", tone: "text", count: undefined }] : []),
      ].filter(entry => entry.count !== 0),

    facts: robots => [
      ["x", measured(robots.value(0, X), 2, " m")],
      ["y", measured(robots.value(0, Y), 2, " m")],
      ["Tether out", measured(robots.value(0, TETHER), 1, " m")],
      ["Tether left", measured(robots.value(0, TETHER_LEFT), 1, " m")],
      ["Last reading", survey.readings.length > 0 ? `${survey.readings.at(-1)?.value.toPrecision(3)} ${survey.unit}` : "None"],
    ],
  };
}
