// @ts-check
import { circle, compass, fill, measured, pointAt, stroke } from "../shapes.js";
import { words } from "../stage.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {{id: string, homeMm: number[], guide: boolean, group: number, goalMm?: number[], targetId?: string, targetRole?: string}} Bug
 * @typedef {{id: string, points: number[][], tier?: string}} Track
 * @typedef {{plateRadiusMm: number, patrolRadiusMm: number, bodyDiameterMm: number, bugs: Bug[], targetsMm: number[][],
 *   fieldName?: string, eastDeg?: number, plan?: {tracks: Track[]}}} Plate
 */

// The channels of a frame.
const X = 0;
const Y = 1;
const HEADING = 2;
const ERROR = 3;

/** @type {Record<string, [string, string]>} */
const STATES = {
  onTarget: ["●", "good"],
  walking: ["○", "busy"],
  turning: ["◔", "busy"],
  settling: ["◎", "warn"],
  offTarget: ["⊕", "bad"],
  waiting: ["○", "quiet"],
  parked: ["◌", "quiet"],
  disabled: ["⊗", "bad"],
  unmeasured: ["?", "warn"],
  retracted: ["↑", "quiet"],
  inDoubt: ["◍", "warn"],
  unlit: ["◒", "quiet"],
};

/** For each tier in turn: its sign in the legend, and its dash. */
const TIER_MARKS = /** @type {[string, number[]][]} */ ([
  ["──", []],
  ["╌╌", [6, 3]],
  ["┈┈", [1.5, 3]],
  ["─·", [8, 3, 2, 3]],
]);

/** @param {Plate} plate @returns {import("../stage.js").Painter} */
export function painterFor(plate) {
  const trackOf = new Map(plate.plan?.tracks.map(track => [track.id, track]));
  const tracks = plate.bugs.map(bug => trackOf.get(bug.id));
  const tierCounts = new Map();
  for (const track of tracks) if (track?.tier && track.points.length > 1) tierCounts.set(track.tier, (tierCounts.get(track.tier) ?? 0) + 1);
  const tiers = [...tierCounts].sort((a, b) => b[1] - a[1]).map(([tier]) => tier);
  const reach = plate.plateRadiusMm + plate.bodyDiameterMm;
  const radius = plate.bodyDiameterMm / 2;

  /** @param {Paint} paint */
  function drawPlate(paint) {
    fill(paint, "floor", path => circle(path, 0, 0, plate.plateRadiusMm + radius));
    stroke(paint, "line", 1.5, path => circle(path, 0, 0, plate.plateRadiusMm + radius));
    compass(paint, reach + 4 * paint.px, plate.eastDeg);
    fill(paint, "faint", path => plate.targetsMm.forEach(([x, y]) => circle(path, x, y, 1.3 * paint.px)));
    stroke(paint, "text", 1, path => {
      for (const [x, y] of plate.bugs.flatMap(bug => (bug.targetId && bug.goalMm ? [bug.goalMm] : []))) {
        path.moveTo(x - 3 * paint.px, y);
        path.lineTo(x + 3 * paint.px, y);
        path.moveTo(x, y - 3 * paint.px);
        path.lineTo(x, y + 3 * paint.px);
      }
    });
  }

  /** Paths fade once their bugs have arrived. @param {Paint} paint @param {Robots} robots */
  function drawPaths(paint, robots) {
    [...tiers, undefined].forEach((tier, rank) => {
      for (const underWay of [false, true]) {
        paint.context.globalAlpha = underWay ? 0.85 : 0.28;
        stroke(
          paint,
          `series-${rank % 4}`,
          1,
          path =>
            tracks.forEach((track, bug) => {
              if (track && track.tier === tier && ["walking", "turning"].includes(robots.state(bug)) === underWay)
                track.points.forEach(([, x, y], at) => (at === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
            }),
          TIER_MARKS[rank % 4][1],
        );
      }
    });
    paint.context.globalAlpha = 1;
  }

  /** A guide bug is square-cornered. @param {Paint} paint @param {Robots} robots @param {number} bug */
  function drawBug(paint, robots, bug) {
    const state = robots.state(bug);
    const tone = STATES[state][1];
    const x = robots.value(bug, X);
    const y = robots.value(bug, Y);
    if (Number.isNaN(x)) return;
    const heading = (robots.value(bug, HEADING) * Math.PI) / 180;
    /** @param {CanvasRenderingContext2D} path */
    const body = path =>
      plate.bugs[bug].guide
        ? path.roundRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius, radius / 3)
        : circle(path, x, y, radius);

    fill(paint, tone, body, state === "onTarget" ? 0.55 : 0.12);
    stroke(
      paint,
      tone,
      1.4,
      path => {
        body(path);
        if (state === "settling") circle(path, x, y, radius / 2);
        const spokes = { disabled: [45, 135, 225, 315], offTarget: [0, 90, 180, 270] }[state]?.map(degrees => (degrees * Math.PI) / 180);
        for (const angle of spokes ?? (state === "walking" || state === "turning" ? [heading] : [])) {
          path.moveTo(x, y);
          path.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
        }
      },
      state === "parked" ? [2, 2] : [],
    );
    if (state === "turning")
      fill(paint, tone, path => {
        path.moveTo(x, y);
        path.arc(x, y, radius, heading, heading + Math.PI / 2);
      });
    if (radius / paint.px > 17) paint.text(plate.bugs[bug].id, x, y - radius / 2, paint.colours.text);
  }

  /** Its patrol circle, its umbilical's anchor and its path. @param {Paint} paint @param {Robots} robots */
  function drawSelection(paint, robots) {
    const [homeX, homeY] = plate.bugs[paint.selected].homeMm;
    const x = robots.value(paint.selected, X);
    const y = robots.value(paint.selected, Y);
    stroke(
      paint,
      "muted",
      1,
      path => {
        circle(path, homeX, homeY, plate.patrolRadiusMm);
        path.moveTo(homeX, homeY);
        path.lineTo(x, y);
      },
      [4, 4],
    );
    stroke(paint, "text", 2, path => {
      circle(path, x, y, radius + 4 * paint.px);
      tracks[paint.selected]?.points.forEach(([, toX, toY], at) => (at === 0 ? path.moveTo(toX, toY) : path.lineTo(toX, toY)));
    });
  }

  return {
    bounds: { minX: -reach, minY: -reach, maxX: reach, maxY: reach },
    robotSize: 1.3 * radius,
    states: STATES,
    smooth: [X, Y, HEADING],
    angles: [HEADING],
    place: (robots, bug) => [robots.value(bug, X), robots.value(bug, Y)],

    draw(paint, robots) {
      drawPlate(paint);
      drawPaths(paint, robots);
      for (let bug = 0; bug < robots.count; bug++) drawBug(paint, robots, bug);
      if (paint.selected >= 0) drawSelection(paint, robots);
    },

    legend: () => [
      ...(plate.bugs.some(bug => bug.guide) ? [{ label: "Guide bug", sign: "▢", tone: "quiet" }] : []),
      ...(plate.targetsMm.length > 0
        ? [{ label: "Assigned target", sign: "+", tone: "text", count: plate.bugs.filter(bug => bug.targetId).length }]
        : []),
      ...tiers.map((tier, rank) => ({
        label: `Route: ${words(tier).toLowerCase().replace("a star", "A*")}`,
        sign: TIER_MARKS[rank % 4][0],
        tone: `series-${rank % 4}`,
        count: tierCounts.get(tier),
      })),
    ],

    facts(robots, index) {
      const bug = plate.bugs[index];
      const tier = tracks[index]?.tier;
      const errorUm = robots.value(index, ERROR);
      return /** @type {[string, string][]} */ (
        [
          ["Role", `${bug.guide ? "Guide" : "Science"}, group ${bug.group}`],
          ["Target", bug.targetId ?? "None"],
          ["x (east)", measured(robots.value(index, X), 4, " mm")],
          ["y (north)", measured(robots.value(index, Y), 4, " mm")],
          ["Heading", measured(robots.value(index, HEADING), 1, "°")],
          bug.targetId && ["From target", errorUm >= 1000 ? measured(errorUm / 1000, 2, " mm") : measured(errorUm, 1, " µm")],
          tier && ["Routed by", words(tier)],
        ].filter(Boolean)
      );
    },

    planned(timeS) {
      const points = plate.bugs.map((bug, index) => pointAt(tracks[index]?.points ?? [[0, ...(bug.goalMm ?? bug.homeMm), 0]], timeS));
      const stateOf = (/** @type {number} */ bug) => {
        const arrivalS = tracks[bug]?.points.at(-1)?.[0] ?? 0;
        if (timeS < arrivalS) return "walking";
        return plate.bugs[bug].targetId ? "onTarget" : "parked";
      };
      return { count: points.length, timeS, state: stateOf, value: (bug, channel) => points[bug][channel + 1] ?? NaN };
    },
  };
}
