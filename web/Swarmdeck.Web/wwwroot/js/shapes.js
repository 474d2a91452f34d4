// @ts-check
// What several painters need.

/** @typedef {import("./stage.js").Paint} Paint */

/**
 * Adds a circle to the context's path.
 * @param {CanvasRenderingContext2D | Path2D} path
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function circle(path, x, y, radius) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Adds a line through some points. @param {CanvasRenderingContext2D} path @param {number[][]} points */
export const line = (path, points) => points.forEach(([x, y], at) => (at === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));

/** Adds closed shapes. @param {CanvasRenderingContext2D} path @param {number[][][]} rings */
export const outline = (path, rings) =>
  rings.forEach(ring => {
    line(path, ring);
    path.closePath();
  });

/**
 * Marks north and east on the rim of a plate.
 * @param {Paint} paint
 * @param {number} radius
 * @param {number} [eastDeg] From +x towards +y.
 */
export function compass(paint, radius, eastDeg = 0) {
  const x = radius * Math.cos((eastDeg * Math.PI) / 180);
  const y = radius * Math.sin((eastDeg * Math.PI) / 180);
  paint.text("N", -y, x, paint.colours.muted);
  paint.text("E", x, y, paint.colours.muted);
}

/**
 * Strokes whatever `trace` adds to a fresh path.
 * @param {Paint} paint
 * @param {string} tone
 * @param {number} widthPx
 * @param {(path: CanvasRenderingContext2D) => void} trace
 * @param {number[]} [dashPx]
 */
export function stroke({ context, colours, px }, tone, widthPx, trace, dashPx = []) {
  context.beginPath();
  trace(context);
  context.strokeStyle = colours[tone];
  context.lineWidth = widthPx * px;
  context.setLineDash(dashPx.map(length => length * px));
  context.stroke();
}

/**
 * Fills whatever `trace` adds to a fresh path.
 * @param {Paint} paint
 * @param {string} tone
 * @param {(path: CanvasRenderingContext2D) => void} trace
 */
export function fill({ context, colours }, tone, trace, alpha = 1) {
  context.beginPath();
  trace(context);
  context.fillStyle = colours[tone];
  context.globalAlpha = alpha;
  context.fill();
  context.globalAlpha = 1;
}

/** A track's point at a time, linear between its points and at rest after the last. @param {number[][]} points @param {number} timeS */
export function pointAt(points, timeS) {
  const next = points.findIndex(point => point[0] > timeS);
  if (next <= 0) return points[next === 0 ? 0 : points.length - 1];
  const from = points[next - 1];
  const to = points[next];
  const share = (timeS - from[0]) / (to[0] - from[0]);
  return from.map((value, at) => value + (to[at] - value) * share);
}

/** A measured value for the inspector. @param {number} value @param {number} digits @param {string} unit */
export const measured = (value, digits, unit) => (Number.isNaN(value) ? "Unmeasured" : `${value.toFixed(digits)}${unit}`);
