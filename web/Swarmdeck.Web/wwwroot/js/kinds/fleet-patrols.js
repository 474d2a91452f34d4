// @ts-check
// A fleet's patrols: their routes, the area covered, predicted breaks and robots' roles.
import { circle, fill, stroke } from "../shapes.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {{originM: number[], cellM: number, columns: number, cells: string}} Cover
 * @typedef {{atS: number, positionM: number[], gapS?: number}} Break
 * @typedef {{nowS: number, worker?: {id: string}, helper?: {id: string}, break?: Break, cover?: Cover}} Result
 * @typedef {{type: string, level?: string, pointsM: number[][]}} Shape
 * @typedef {Shape & {title: string, result: Result}} Patrol
 */

/** @param {number} seconds */
function countdown(seconds) {
  if (seconds < 1) return "now";
  if (seconds < 3600) return `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, "0")}`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

/** @param {Paint} paint @param {Shape} shape @param {string} tone */
function drawShape(paint, { type, pointsM }, tone) {
  stroke(
    paint,
    tone,
    1.2,
    path => {
      pointsM.forEach(([x, y]) => path.lineTo(x, y));
      if (type === "coverage") path.closePath();
    },
    [2, 4],
  );
  fill(paint, tone, path => pointsM.forEach(([x, y]) => circle(path, x, y, 3 * paint.px)));
}

/** @param {Paint} paint @param {Cover} cover */
const drawCover = (paint, { originM: [x, y], cellM, columns, cells }) =>
  fill(
    paint,
    "good",
    path => {
      for (let cell = cells.indexOf("#"); cell >= 0; cell = cells.indexOf("#", cell + 1))
        path.rect(x + (cell % columns) * cellM, y + Math.floor(cell / columns) * cellM, cellM, cellM);
    },
    0.18,
  );

/** @param {Paint} paint @param {Break} next @param {number} nowS */
function drawBreak(paint, { atS, positionM: [x, y], gapS }, nowS) {
  const tone = gapS === 0 ? "text" : "warn";
  const size = 7 * paint.px;
  stroke(paint, tone, 1.5, path =>
    [
      [0, 1],
      [1, 0],
      [0, -1],
      [-1, 0],
      [0, 1],
    ].forEach(([dx, dy]) => path.lineTo(x + dx * size, y + dy * size)),
  );
  paint.text(`${gapS === 0 ? "break" : "gap"} ${countdown(atS - nowS)}`, x, y + size + 9 * paint.px, paint.colours[tone]);
}

/** @param {Patrol[]} patrols @param {(level: string | undefined) => boolean} isShown */
export function patrolLayer(patrols, isShown) {
  const here = patrols.filter(patrol => isShown(patrol.level));

  /** @type {Map<string | undefined, [string, string]>} */
  const roles = new Map();
  for (const { title, result } of patrols) {
    if (result.worker) roles.set(result.worker.id, ["Worker", title]);
    if (result.helper) roles.set(result.helper.id, ["Helper", title]);
  }

  return {
    /** @param {Paint} paint */
    draw(paint) {
      here.forEach(({ result }) => result.cover && drawCover(paint, result.cover));
      here.forEach(patrol => drawShape(paint, patrol, "good"));
      here.forEach(({ result }) => result.break && drawBreak(paint, result.break, result.nowS));
      if (paint.sketch?.patrol && isShown(paint.sketch.patrol.level)) drawShape(paint, paint.sketch.patrol, "busy");
    },
    /** A robot's name with its role, if it has one. @param {string} id */
    label: id => `${id} ${roles.get(id)?.[0].toLowerCase() ?? ""}`.trim(),
    /** @param {string | undefined} id @returns {[string, string][]} */
    facts(id) {
      const role = roles.get(id);
      return role ? [role] : [];
    },
    legend:
      patrols.length === 0
        ? []
        : [
            { label: "Patrol", sign: "┈", tone: "good", count: patrols.length },
            { label: "Predicted break", sign: "◇", tone: "quiet" },
          ],
  };
}
