// @ts-check
// What stands still on one level of a fleet's site: the floor, the lanes with their rules, and the places.
import { circle, fill, line, outline, stroke } from "../shapes.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {{id?: string, level?: string, fromM: number[], toM: number[], oneWay: boolean, closed?: boolean,
 *   speedLimitMPerS?: number}} Lane
 * @typedef {{id: string, level?: string, positionM: number[], role: string}} Place
 * @typedef {(words: string, x: number, y: number, tone: string) => boolean} Labeller It says whether there was room.
 */

/** Arrows along a one-way lane are about this far apart. A lane that is drawn shorter than the second has none. */
const ARROW_PITCH_PX = 70;
const SHORTEST_ARROWED_PX = 12;

/** A speed limit's sign would hide a lane that is drawn shorter than this. */
const SHORTEST_SIGNED_PX = 44;

/** Signs of one limit keep this far apart, so that a site with a limit on every lane can still be read. */
const SIGN_PITCH_PX = 130;

/** Wider bands would run together in a dense graph. */
const WIDEST_BAND_PX = 9;

/** Of the stage's lettering. */
const LETTER_PX = 6.2;
const LINE_PX = 13;

/** @type {Record<string, string>} */
const PLACE_SIGNS = { charger: "ϟ", parking: "P" };

/** @param {Paint} paint @param {number[]} point */
const isInSight = ({ visible }, [x, y]) => x > visible.minX && x < visible.maxX && y > visible.minY && y < visible.maxY;

/** Writes labels, but none over an earlier one or over the edge. @param {Paint} paint @returns {Labeller} */
export function labellerFor(paint) {
  /** @type {{x: number, y: number, half: number}[]} */
  const written = [];
  return (words, wantedX, y, tone) => {
    const half = (words.length * LETTER_PX * paint.px) / 2;
    const x = Math.min(Math.max(wantedX, paint.visible.minX + half), paint.visible.maxX - half);
    const overlaps = (/** @type {typeof written[0]} */ other) =>
      Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < LINE_PX * paint.px;
    if (paint.small || !isInSight(paint, [wantedX, y]) || written.some(overlaps)) return false;
    written.push({ x, y, half });
    paint.text(words, x, y, paint.colours[tone], paint.colours.floor);
    return true;
  };
}

/** @param {Paint} paint @param {number[][][]} floorM @param {number[][][]} obstaclesM */
export function drawFloor(paint, floorM, obstaclesM) {
  paint.context.lineJoin = "round";
  stroke(paint, "faint", paint.small ? 1.5 : 3, path => outline(path, floorM));
  paint.context.fillStyle = paint.colours.floor;
  paint.context.fill("evenodd");
  fill(paint, "warn", path => outline(path, obstaclesM), 0.3);
  stroke(paint, "warn", 1, path => outline(path, obstaclesM));
}

/** @param {Paint} paint @param {CanvasRenderingContext2D} path @param {Lane} lane */
function traceArrows({ px }, path, { fromM: [x, y], toM: [toX, toY] }) {
  const lengthPx = Math.hypot(toX - x, toY - y) / px;
  const arrows = lengthPx < SHORTEST_ARROWED_PX ? 0 : Math.min(200, Math.ceil(lengthPx / ARROW_PITCH_PX));
  const dx = (4 * (toX - x)) / lengthPx;
  const dy = (4 * (toY - y)) / lengthPx;
  for (let arrow = 0; arrow < arrows; arrow++) {
    const tipX = x + ((toX - x) * (arrow + 0.5)) / arrows + dx / 2;
    const tipY = y + ((toY - y) * (arrow + 0.5)) / arrows + dy / 2;
    path.moveTo(tipX - dx - dy, tipY - dy + dx);
    path.lineTo(tipX, tipY);
    path.lineTo(tipX - dx + dy, tipY - dy - dx);
  }
}

/**
 * A lane is a band, so that it is not taken for a wall. Spurs, detours and passing lanes have no id, and are thin.
 * @param {Paint} paint
 * @param {Lane[]} lanes
 * @param {Set<string | undefined>} closedIds
 * @param {number} radiusM Of a robot.
 */
export function drawLanes(paint, lanes, closedIds, radiusM) {
  const bandPx = Math.min(WIDEST_BAND_PX, Math.max(paint.small ? 2 : 4, radiusM / paint.px));
  const trace = (/** @type {(lane: Lane) => unknown} */ test) => (/** @type {CanvasRenderingContext2D} */ path) =>
    lanes.filter(test).forEach(lane => line(path, [lane.fromM, lane.toM]));
  paint.context.lineCap = "round";
  stroke(
    paint,
    "lane",
    Math.max(1, bandPx / 4),
    trace(lane => !lane.id),
  );
  stroke(
    paint,
    "lane",
    bandPx,
    trace(lane => lane.id),
  );
  paint.context.lineCap = "butt";
  stroke(paint, "muted", 1.3, path => lanes.forEach(lane => lane.id && lane.oneWay && !paint.small && traceArrows(paint, path, lane)));
  stroke(
    paint,
    "bad",
    3,
    trace(lane => lane.id && closedIds.has(lane.id)),
    [3, 5],
  );
}

/** Round signs, as on a road, in metres a second. @param {Paint} paint @param {Lane[]} lanes */
export function drawSpeedLimits(paint, lanes) {
  /** @type {{x: number, y: number, limit: number}[]} */
  const signs = [];
  for (const { id, fromM, toM, speedLimitMPerS: limit } of paint.small ? [] : lanes) {
    const [x, y] = fromM.map((value, axis) => value + 0.3 * (toM[axis] - value));
    const lengthPx = Math.hypot(toM[0] - fromM[0], toM[1] - fromM[1]) / paint.px;
    if (!id || !limit || lengthPx < SHORTEST_SIGNED_PX || !isInSight(paint, [x, y])) continue;
    if (signs.some(sign => Math.hypot(sign.x - x, sign.y - y) < (sign.limit === limit ? SIGN_PITCH_PX : 24) * paint.px)) continue;

    signs.push({ x, y, limit });
    fill(paint, "canvas", path => circle(path, x, y, 11 * paint.px));
    stroke(paint, "faint", 1.5, path => circle(path, x, y, 11 * paint.px));
    paint.text(`${Number(limit.toFixed(2))}`.replace(/^0(?=\.\d\d)/, ""), x, y, paint.colours.muted);
  }
}

/** @param {Paint} paint @param {Labeller} label @param {Place[]} places @param {number} radiusM Of a robot. */
export function drawPlaces(paint, label, places, radiusM) {
  const half = Math.max(1.2 * radiusM, (paint.small ? 1.5 : 3.5) * paint.px);
  stroke(paint, "faint", 1.2, path => places.forEach(({ positionM: [x, y] }) => path.rect(x - half, y - half, 2 * half, 2 * half)));
  for (const {
    id,
    role,
    positionM: [x, y],
  } of places) {
    const hasRoomInside = half > 5 * paint.px;
    if (role === "station") label(id, x, y + half + 8 * paint.px, "muted");
    else if (hasRoomInside) paint.text(PLACE_SIGNS[role], x, y, paint.colours.muted);
    else label(PLACE_SIGNS[role], x, y + half + 8 * paint.px, "muted");
  }
}

/** @param {Lane[]} lanes @returns {import("../stage.js").LegendEntry[]} */
export function laneLegend(lanes) {
  const count = (/** @type {(lane: Lane) => unknown} */ test) => lanes.filter(lane => lane.id && test(lane)).length;
  return [
    { label: "One-way lane", sign: "›", tone: "quiet", count: count(lane => lane.oneWay) },
    { label: "Speed limit, in m/s", sign: "①", tone: "quiet", count: count(lane => lane.speedLimitMPerS) },
    { label: "Closed lane", sign: "┅", tone: "bad", count: count(lane => lane.closed) },
  ].filter(entry => entry.count > 0);
}
