// @ts-check
// What the editor draws over the site: changes, the choice, the shape in hand and the cursor.
import { circle, fill, line, stroke } from "../shapes.js";
import { cornersOf, distance } from "./geometry.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("./draft.js").Item} Item
 * @typedef {import("./draft.js").Point} Point
 */

/** The length of a shorter stretch would be written over the cursor's coordinates. */
const LEAST_MEASURED_PX = 90;

/** @param {Paint} paint @param {CanvasRenderingContext2D} path @param {Item} item */
function trace(paint, path, item) {
  const corners = cornersOf(item);
  if (item.positionM) circle(path, item.positionM[0], item.positionM[1], 11 * paint.px);
  else line(path, item.polygonM ? [...corners, corners[0]] : corners);
}

/** @param {Paint} paint @param {Item[]} items @param {string} tone @param {number} alpha */
function drawHalos(paint, items, tone, alpha) {
  paint.context.globalAlpha = alpha;
  stroke(paint, tone, 8, path => items.forEach(item => trace(paint, path, item)));
  paint.context.globalAlpha = 1;
}

/** @param {Paint} paint @param {Item[]} changed @param {Item[]} removed */
export function drawChanges(paint, changed, removed) {
  drawHalos(paint, changed, "series-2", 0.25);
  stroke(paint, "bad", 1, path => removed.forEach(item => trace(paint, path, item)), [2, 4]);
}

/** @param {Paint} paint @param {Item[]} refused */
export function drawRefused(paint, refused) {
  drawHalos(paint, refused, "bad", 0.6);
  for (const item of refused) {
    const [[x, y], [toX, toY] = [x, y]] = cornersOf(item);
    paint.text(`✕ ${item.id}`, (x + toX) / 2, (y + toY) / 2 + 20 * paint.px, paint.colours.bad, paint.colours.floor);
  }
}

/** @param {Paint} paint @param {Item[]} chosen */
export function drawChoice(paint, chosen) {
  const half = 4 * paint.px;
  const handles = (/** @type {CanvasRenderingContext2D} */ path) =>
    chosen.flatMap(cornersOf).forEach(([x, y]) => path.rect(x - half, y - half, 2 * half, 2 * half));
  drawHalos(paint, chosen, "busy", 0.3);
  fill(paint, "canvas", handles);
  stroke(paint, "text", 1.5, handles);
}

/**
 * The corners put down so far, and on to the cursor with that stretch's length.
 * @param {Paint} paint
 * @param {Point[]} corners
 * @param {Point} cursor
 */
export function drawInHand(paint, corners, cursor) {
  const last = corners.at(-1);
  if (!last) return;
  stroke(paint, "busy", 2, path => line(path, [...corners, cursor]), [6, 4]);
  fill(paint, "busy", path => corners.forEach(([x, y]) => circle(path, x, y, 3.5 * paint.px)));
  if (distance(last, cursor) > LEAST_MEASURED_PX * paint.px) {
    const [x, y] = [(last[0] + cursor[0]) / 2, (last[1] + cursor[1]) / 2 + 11 * paint.px];
    paint.text(`${distance(last, cursor).toFixed(2)} m`, x, y, paint.colours.text);
  }
}

/** @param {Paint} paint @param {Point} cursor */
export function drawCursor(paint, [x, y]) {
  const arm = 10 * paint.px;
  stroke(paint, "text", 1, path => {
    path.moveTo(x - arm, y);
    path.lineTo(x + arm, y);
    path.moveTo(x, y - arm);
    path.lineTo(x, y + arm);
  });
  paint.text(`${x.toFixed(2)}, ${y.toFixed(2)}`, x, y - 20 * paint.px, paint.colours.muted);
}
