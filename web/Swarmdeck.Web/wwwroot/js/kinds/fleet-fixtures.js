// @ts-check
// Doors and lifts. A door's state shows in its shape: two leaves that meet, stand half open, or are drawn back to the posts.
import { circle, fill, line, outline, stroke } from "../shapes.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("./fleet-site.js").Labeller} Labeller
 * @typedef {{id: string, level?: string, fromM: number[], toM: number[]}} Door
 * @typedef {{level: string, cabinM: number[], doors: Door[]}} Stop
 * @typedef {{id: string, stops: Stop[], widthM?: number, depthM?: number}} Lift
 * @typedef {{kind: string, id: string, door: string, level?: string, calledTo?: string, trouble?: string}} Status
 */

/** Of a cabin whose file gives no size. */
const USUAL_CABIN_M = 1.6;

/** A door that robots use is named once it is drawn this wide. */
const NAMED_FROM_PX = 45;

/** @type {Record<string, {share: number, tone: string, dashPx?: number[]}>} `share` of the doorway is covered by each leaf. */
const LEAVES = {
  closed: { share: 0.5, tone: "text" },
  moving: { share: 0.3, tone: "busy" },
  open: { share: 0.1, tone: "good" },
  unknown: { share: 0.5, tone: "warn", dashPx: [2, 3] },
  unused: { share: 0.5, tone: "faint" },
};

/** @param {Paint} paint @param {Door} door @param {string} state @param {boolean} isOutOfOrder */
function drawLeaves(paint, { fromM, toM }, state, isOutOfOrder) {
  const { share, tone, dashPx } = LEAVES[state];
  const along = (/** @type {number} */ part) => fromM.map((value, axis) => value + part * (toM[axis] - value));
  const leaves = (/** @type {CanvasRenderingContext2D} */ path) => {
    line(path, [fromM, along(share)]);
    line(path, [toM, along(1 - share)]);
  };
  stroke(paint, isOutOfOrder ? "bad" : tone, paint.small ? 1 : 3, leaves, dashPx);
  if (!paint.small) fill(paint, isOutOfOrder ? "bad" : tone, path => [fromM, toM].forEach(([x, y]) => circle(path, x, y, 2.2 * paint.px)));
}

/** @param {Paint} paint @param {Labeller} label @param {Door[]} doors @param {Status[]} statuses */
export function drawDoors(paint, label, doors, statuses) {
  for (const door of doors) {
    const status = statuses.find(one => one.kind === "door" && one.id === door.id);
    const [[x, y], [toX, toY]] = [door.fromM, door.toM];
    const above = /** @type {const} */ ([(x + toX) / 2, Math.max(y, toY) + 10 * paint.px]);
    drawLeaves(paint, door, status?.door ?? "unused", Boolean(status?.trouble));
    if (status?.trouble) label(`✕ ${door.id}`, ...above, "bad");
    else if ((status || paint.site) && Math.hypot(toX - x, toY - y) > NAMED_FROM_PX * paint.px) label(door.id, ...above, "muted");
  }
}

/** @param {Status | undefined} status @param {string} level That which is shown. */
function whereIs(status, level) {
  if (!status) return "";
  if (status.trouble) return " ✕";
  if (status.calledTo && status.calledTo !== status.level) return ` → ${status.calledTo}`;
  if (!status.level) return status.door === "unknown" ? " ?" : " between levels";
  return status.level === level ? "" : ` at ${status.level}`;
}

/**
 * A cabin that is on the level shown is solid, and an empty shaft is dashed and crossed.
 * @param {Paint} paint
 * @param {Labeller} label
 * @param {Lift[]} lifts
 * @param {Status[]} statuses
 * @param {string | undefined} shown
 */
export function drawLifts(paint, label, lifts, statuses, shown) {
  for (const { id, stops, widthM = USUAL_CABIN_M, depthM = USUAL_CABIN_M } of lifts) {
    const stop = stops.find(one => one.level === (shown ?? one.level));
    if (!stop) continue;

    const status = statuses.find(one => one.kind === "lift" && one.id === id);
    const isHere = status?.level === stop.level;
    const tone = status?.trouble ? "bad" : "muted";
    const [x, y] = stop.cabinM;

    // A cabin is square to its door. The scene does not say which side is its width, so the shorter serves for both.
    const half = Math.min(widthM, depthM) / 2;
    const [{ fromM, toM } = { fromM: [0, 0], toM: [1, 0] }] = stop.doors;
    const corners = [1, 3, 5, 7].map(eighths => {
      const angle = Math.atan2(toM[1] - fromM[1], toM[0] - fromM[0]) + (eighths * Math.PI) / 4;
      return [x + Math.SQRT2 * half * Math.cos(angle), y + Math.SQRT2 * half * Math.sin(angle)];
    });
    if (isHere) fill(paint, tone, path => outline(path, [corners]), 0.25);
    else stroke(paint, "faint", 1, path => [0, 1].forEach(corner => line(path, [corners[corner], corners[corner + 2]])));
    stroke(paint, tone, 1.3, path => outline(path, [corners]), isHere ? [] : [3, 3]);
    stop.doors.forEach(door => drawLeaves(paint, door, isHere ? status.door : "closed", Boolean(status?.trouble)));

    const words = `⇅ ${id}${whereIs(status, stop.level)}`;
    const awayFromDoor = fromM[1] + toM[1] > 2 * y ? -1 : 1;
    [awayFromDoor, -awayFromDoor].some(side => label(words, x, y + side * (half + 10 * paint.px), tone));
  }
}

/** @param {Status[]} statuses @returns {import("../stage.js").LegendEntry[]} */
export function fixtureLegend(statuses) {
  const doors = (/** @type {string} */ state) => statuses.filter(one => one.kind === "door" && one.door === state && !one.trouble).length;
  return [
    { label: "Door closed", sign: "━━", tone: "text", count: doors("closed") },
    { label: "Door moving", sign: "╸╺", tone: "busy", count: doors("moving") },
    { label: "Door open", sign: "· ·", tone: "good", count: doors("open") },
    { label: "Door not heard from", sign: "┉", tone: "warn", count: doors("unknown") },
    { label: "Lift; crossed while it is away", sign: "⇅", tone: "quiet", count: statuses.filter(one => one.kind === "lift").length },
    { label: "Out of order", sign: "✕", tone: "bad", count: statuses.filter(one => one.trouble).length },
  ].filter(entry => entry.count > 0);
}
