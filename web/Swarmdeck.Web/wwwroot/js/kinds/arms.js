// @ts-check
import { circle, compass, fill, measured, pointAt, stroke } from "../shapes.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {{id: string, baseMm: number[], alphaMm: number, betaMm: number, zeroDeg: number[], goalDeg?: number[],
 *   targetId?: string, targetMm?: number[], sky?: boolean}} Arm
 * @typedef {{id: string, fromMm: number[], toMm?: number[], throughMm?: number[][], radiusMm: number}} KeepOut
 * @typedef {{id: string, state: string, reason: string}} Flag
 * @typedef {{plateRadiusMm: number, bufferMm: number, arms: Arm[], keepOuts: KeepOut[], flagged: Flag[],
 *   outlines?: {alphaMm: number[][], betaMm: number[][]}, eastDeg?: number, plan?: {tracks: {id: string, points: number[][]}[]}}} Plate
 */

// The channels of a frame.
const ALPHA = 0;
const BETA = 1;
const X = 2;
const Y = 3;
const ERROR = 4;

const RADIANS = Math.PI / 180;

/** With a reach of fewer pixels than this, an arm is one line. */
const DETAILED_PX = 24;

/** With a reach of more pixels than this, an arm has room for its id. */
const NAMED_PX = 55;

/** @type {Record<string, [string, string]>} */
const STATES = {
  parked: ["╱", "faint"],
  sky: ["○", "quiet"],
  waiting: ["‖", "quiet"],
  moving: ["▸", "busy"],
  onTarget: ["●", "good"],
  unmeasured: ["?", "warn"],
  offTarget: ["⊕", "warn"],
  silent: ["□", "warn"],
  disabled: ["⊗", "bad"],
  collided: ["△", "bad"],
};

/**
 * The mark around the base of a robot that wants attention.
 * @type {Record<string, (path: CanvasRenderingContext2D, x: number, y: number, r: number) => void>}
 */
const MARKS = {
  offTarget: (path, x, y, r) => {
    circle(path, x, y, r);
    cross(path, x, y, r, 0);
  },
  silent: (path, x, y, r) => path.rect(x - r, y - r, 2 * r, 2 * r),
  disabled: (path, x, y, r) => {
    circle(path, x, y, r);
    cross(path, x, y, r * Math.SQRT1_2, r * Math.SQRT1_2);
  },
  collided: (path, x, y, r) => {
    path.moveTo(x, y + 2 * r);
    path.lineTo(x - 1.7 * r, y - r);
    path.lineTo(x + 1.7 * r, y - r);
    path.closePath();
  },
};

/** @param {CanvasRenderingContext2D} path @param {number} x @param {number} y @param {number} dx @param {number} dy */
function cross(path, x, y, dx, dy) {
  path.moveTo(x - dx, y - dy);
  path.lineTo(x + dx, y + dy);
  path.moveTo(x + dy, y - dx);
  path.lineTo(x - dy, y + dx);
}

/**
 * Writes the elbow's x and y, then the tip's.
 * @param {Arm} arm
 * @param {number} alphaDeg
 * @param {number} betaDeg
 * @param {Float32Array} into
 */
function solve(arm, alphaDeg, betaDeg, into, at = 0) {
  const alpha = (alphaDeg + arm.zeroDeg[0]) * RADIANS;
  const beta = alpha + (betaDeg + arm.zeroDeg[1]) * RADIANS;
  into[at] = arm.baseMm[0] + arm.alphaMm * Math.cos(alpha);
  into[at + 1] = arm.baseMm[1] + arm.alphaMm * Math.sin(alpha);
  into[at + 2] = into[at] + arm.betaMm * Math.cos(beta);
  into[at + 3] = into[at + 1] + arm.betaMm * Math.sin(beta);
  return into;
}

/**
 * Adds a polygon that has its origin at one point and its +x towards another.
 * @param {CanvasRenderingContext2D} path
 * @param {number[][]} corners
 * @param {number} x @param {number} y @param {number} towardsX @param {number} towardsY
 */
function polygon(path, corners, x, y, towardsX, towardsY) {
  const length = Math.hypot(towardsX - x, towardsY - y);
  const cos = (towardsX - x) / length;
  const sin = (towardsY - y) / length;
  corners.forEach(([u, v], corner) => path[corner ? "lineTo" : "moveTo"](x + u * cos - v * sin, y + u * sin + v * cos));
  path.closePath();
}

/** Read here, as the scene of 5,000 robots would be slow to pass through .NET. @param {string} url @returns {Promise<Flag[] | null>} */
export const flaggedRobots = url =>
  fetch(url)
    .then(response => response.json())
    .then(scene => scene.details.flagged)
    .catch(() => null);

/** @param {Plate} plate @returns {import("../stage.js").Painter} */
export function painterFor(plate) {
  const { arms, outlines } = plate;
  const trackOf = new Map(plate.plan?.tracks.map(track => [track.id, track.points]));
  const reach = arms[0].alphaMm + arms[0].betaMm;
  const ends = new Float32Array(4 * arms.length);
  const edge = plate.keepOuts.reduce(
    (most, keepOut) => Math.max(most, Math.hypot(...keepOut.fromMm) + keepOut.radiusMm),
    plate.plateRadiusMm,
  );
  const rods = plate.keepOuts.filter(keepOut => !keepOut.throughMm);
  const assigned = arms.filter(arm => arm.targetId).length;

  /** The robots in view by state, with their elbows and tips in `ends`. @param {Paint} paint @param {Robots} robots */
  function gather({ visible }, robots) {
    /** @type {Record<string, number[]>} */
    const groups = Object.fromEntries(Object.keys(STATES).map(state => [state, []]));
    for (let robot = 0; robot < robots.count; robot++) {
      const x = arms[robot].baseMm[0];
      const y = arms[robot].baseMm[1];
      if (x < visible.minX - reach || x > visible.maxX + reach || y < visible.minY - reach || y > visible.maxY + reach) continue;
      solve(arms[robot], robots.value(robot, ALPHA), robots.value(robot, BETA), ends, 4 * robot);
      groups[robots.state(robot)].push(robot);
    }
    return groups;
  }

  /** @param {Paint} paint */
  function drawPlate(paint) {
    fill(paint, "floor", path => circle(path, 0, 0, edge));
    stroke(paint, "line", 1.5, path => circle(path, 0, 0, edge));
    compass(paint, edge + 9 * paint.px, plate.eastDeg);
    fill(
      paint,
      "faint",
      path =>
        rods.forEach(({ fromMm: [x, y], toMm, radiusMm }) => {
          const [toX, toY] = toMm ?? [x, y];
          const across = Math.atan2(toY - y, toX - x) + Math.PI / 2;
          path.moveTo(x + radiusMm * Math.cos(across), y + radiusMm * Math.sin(across));
          path.arc(x, y, radiusMm, across, across + Math.PI);
          path.arc(toX, toY, radiusMm, across + Math.PI, across);
        }),
      0.6,
    );

    // A polygon may be a wall around the robots, so only its edges are drawn.
    for (const { fromMm, throughMm, radiusMm } of plate.keepOuts)
      if (throughMm)
        stroke(paint, "faint", Math.max(2, (2 * radiusMm) / paint.px), path => polygon(path, [fromMm, ...throughMm], 0, 0, 1, 0));
  }

  /** The bases and the alpha arms. @param {Paint} paint @param {number[]} shown */
  function drawBeneath(paint, shown) {
    if (outlines) {
      fill(paint, "line", path =>
        shown.forEach(robot => {
          const [x, y] = arms[robot].baseMm;
          polygon(path, outlines.alphaMm, x, y, ends[4 * robot], ends[4 * robot + 1]);
        }),
      );
      return;
    }
    fill(paint, "line", path => shown.forEach(robot => circle(path, arms[robot].baseMm[0], arms[robot].baseMm[1], plate.bufferMm * 0.6)));
    stroke(paint, "line", (plate.bufferMm * 0.7) / paint.px, path =>
      shown.forEach(robot => {
        path.moveTo(arms[robot].baseMm[0], arms[robot].baseMm[1]);
        path.lineTo(ends[4 * robot], ends[4 * robot + 1]);
      }),
    );
  }

  /** @param {Paint} paint @param {string} tone @param {number[]} group @param {boolean} detailed */
  function drawBetaArms(paint, tone, group, detailed) {
    if (detailed && outlines) {
      /** @param {CanvasRenderingContext2D} path */
      const shapes = path =>
        group.forEach(robot =>
          polygon(path, outlines.betaMm, ends[4 * robot], ends[4 * robot + 1], ends[4 * robot + 2], ends[4 * robot + 3]),
        );
      fill(paint, tone, shapes, 0.5);
      return;
    }
    paint.context.globalAlpha = detailed ? 0.5 : 0.75;
    stroke(paint, tone, detailed ? (1.5 * plate.bufferMm) / paint.px : Math.max(1, plate.bufferMm / paint.px), path =>
      group.forEach(robot => {
        path.moveTo(ends[4 * robot], ends[4 * robot + 1]);
        path.lineTo(ends[4 * robot + 2], ends[4 * robot + 3]);
      }),
    );
    paint.context.globalAlpha = 1;
  }

  /**
   * All the robots of one state go in one path, which is what keeps 5,000 of them quick.
   * @param {Paint} paint
   * @param {string} state
   * @param {number[]} group
   */
  function drawGroup(paint, state, group, detailed = false) {
    const tone = STATES[state][1];
    const dot = Math.max(0.55 * plate.bufferMm, paint.px);
    const known = group.filter(robot => !Number.isNaN(ends[4 * robot]));
    drawBetaArms(paint, tone, known, detailed);

    /** @param {CanvasRenderingContext2D} path */
    const tips = path =>
      known.forEach(robot =>
        dot > 1.5 * paint.px
          ? circle(path, ends[4 * robot + 2], ends[4 * robot + 3], dot)
          : path.rect(ends[4 * robot + 2] - dot, ends[4 * robot + 3] - dot, 2 * dot, 2 * dot),
      );
    if (state === "onTarget") fill(paint, tone, tips);
    if (state === "sky") stroke(paint, tone, 1, tips);
    if (state === "unmeasured")
      fill(paint, tone, path =>
        group.forEach(robot => path.rect(arms[robot].baseMm[0] - dot / 2, arms[robot].baseMm[1] - dot / 2, dot, dot)),
      );
    if (MARKS[state])
      stroke(paint, tone, 1.6, path =>
        group.forEach(robot => MARKS[state](path, arms[robot].baseMm[0], arms[robot].baseMm[1], Math.max(0.3 * reach, 5 * paint.px))),
      );
  }

  /** Its reach, and the path of its tip. @param {Paint} paint */
  function drawSelection(paint) {
    const arm = arms[paint.selected];
    const points = trackOf.get(arm.id) ?? [];
    const at = new Float32Array(4);
    const steps = 200;
    stroke(paint, "text", 1.5, path => circle(path, arm.baseMm[0], arm.baseMm[1], arm.alphaMm + arm.betaMm), [4, 4]);
    stroke(paint, "text", 1.5, path => {
      for (let step = 0; step <= steps && points.length > 1; step++) {
        const [, alphaDeg, betaDeg] = pointAt(points, (points[points.length - 1][0] * step) / steps);
        solve(arm, alphaDeg, betaDeg, at);
        path.lineTo(at[2], at[3]);
      }
    });
  }

  return {
    bounds: { minX: -1.03 * edge, minY: -1.03 * edge, maxX: 1.03 * edge, maxY: 1.03 * edge },
    robotSize: 0.6 * reach,
    states: STATES,
    smooth: [ALPHA, BETA],
    place: (_, robot) => [arms[robot].baseMm[0], arms[robot].baseMm[1]],

    draw(paint, robots) {
      const groups = gather(paint, robots);
      const detailed = reach / paint.px > DETAILED_PX;
      const shown = detailed ? Object.values(groups).flat() : [];
      drawPlate(paint);
      paint.context.lineCap = detailed ? "round" : "butt";
      drawBeneath(paint, shown);
      for (const [state, group] of Object.entries(groups)) if (group.length > 0) drawGroup(paint, state, group, detailed);
      paint.context.lineCap = "butt";
      stroke(paint, "text", 1, path =>
        shown.forEach(robot => {
          const target = arms[robot].targetMm;
          if (target && robots.state(robot) !== "onTarget") cross(path, target[0], target[1], 3 * paint.px, 0);
        }),
      );
      if (reach / paint.px > NAMED_PX)
        for (const robot of shown) paint.text(arms[robot].id, arms[robot].baseMm[0], arms[robot].baseMm[1], paint.colours.text);
      if (paint.selected >= 0) drawSelection(paint);
    },

    legend: () => [
      ...(assigned > 0 ? [{ label: "Assigned target", sign: "+", tone: "text", count: assigned }] : []),
      ...(plate.keepOuts.length > 0 ? [{ label: "Keep-out", sign: "▬", tone: "faint", count: plate.keepOuts.length }] : []),
    ],

    facts(robots, robot) {
      const arm = arms[robot];
      const points = trackOf.get(arm.id)?.length ?? 0;
      const flag = plate.flagged.find(one => one.id === arm.id);
      return /** @type {[string, string][]} */ (
        [
          ["Target", arm.targetId ?? (arm.sky ? "Blank sky" : "None")],
          ["Alpha", measured(robots.value(robot, ALPHA), 3, "°")],
          ["Beta", measured(robots.value(robot, BETA), 3, "°")],
          ["Fibre x (east)", measured(robots.value(robot, X), 4, " mm")],
          ["Fibre y (north)", measured(robots.value(robot, Y), 4, " mm")],
          arm.targetId && ["From target", measured(robots.value(robot, ERROR), 1, " µm")],
          points > 1 && ["Track", `${points} points`],
          flag && flag.state !== "disabled" && ["Flagged", flag.reason],
        ].filter(Boolean)
      );
    },

    planned(timeS) {
      const tracks = arms.map(arm => trackOf.get(arm.id) ?? [[0, NaN, NaN]]);
      const points = tracks.map(track => pointAt(track, timeS));
      const stateOf = (/** @type {number} */ robot) => {
        const arrivalS = tracks[robot][tracks[robot].length - 1][0];
        if (timeS < arrivalS) return "moving";
        if (arms[robot].targetId) return "onTarget";
        return arms[robot].sky ? "sky" : "parked";
      };
      return { count: points.length, timeS, state: stateOf, value: (robot, channel) => points[robot][channel + 1] ?? NaN };
    },
  };
}
