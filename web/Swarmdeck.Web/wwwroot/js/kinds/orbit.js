// @ts-check
import { circle, fill, measured, stroke } from "../shapes.js";
import { words } from "../stage.js";
import { campaignPainter } from "./orbit-campaign.js";
import { DEGREE, Globe, spherical, square } from "./orbit-globe.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {import("./orbit-globe.js").Point} Point
 * @typedef {{radiusM: number, polarDeg: number, azimuthDeg: number, radialMPerS: number, polarDegPerS: number,
 *   azimuthDegPerS: number}} LinearOrbit
 * @typedef {object} Sky
 * @property {Point} dropM
 * @property {number} safetyDistanceM
 * @property {number} capacity
 * @property {{id: string, obstacle: boolean, orbit: LinearOrbit}[]} objects
 * @property {{targetId?: string, timeS: number, placeM: Point}[]} tour
 * @typedef {{globe: Globe, trail: Point[], timeS: number}} Kept What outlasts a scene.
 */

// The channels of a frame.
const X = 0;
const TIME = 3;
const SPREAD = 4;
const SPEED = 5;
const ABOARD = 6;
const PARTICLES = 7;

const LONGEST_TRAIL = 1500;
const INSET_PX = 54;

/** @type {Record<string, [string, string]>} */
const STATES = {
  idle: ["◌", "quiet"],
  localizing: ["◎", "warn"],
  planning: ["◔", "busy"],
  movingToTarget: ["●", "busy"],
  grabbing: ["◉", "good"],
  movingToDrop: ["●", "good"],
  releasing: ["◉", "good"],
  avoiding: ["▲", "warn"],
  unmeasured: ["?", "warn"],
  disabled: ["⊗", "bad"],
};

/** @param {LinearOrbit} orbit @param {number} timeS */
const placeAt = (orbit, timeS) =>
  spherical(
    orbit.radiusM + orbit.radialMPerS * timeS,
    (orbit.polarDeg + orbit.polarDegPerS * timeS) * DEGREE,
    (orbit.azimuthDeg + orbit.azimuthDegPerS * timeS) * DEGREE,
  );

/** @param {Robots} robots @param {number} channel The first of three. */
const pointIn = (robots, channel) => [0, 1, 2].map(axis => robots.value(0, channel + axis));

/** @param {Point} a @param {Point} b */
const apart = (a, b) => a.map((value, axis) => value - b[axis]);

/** @param {any} details A live sky or a campaign. @param {any} previous @returns {import("../stage.js").Painter} */
export const painterFor = (details, previous) => (details.visits ? campaignPainter(details) : skyPainter(details, previous?.kept));

/**
 * The particles magnified in a corner, as on the globe they would be one dot.
 * @param {Paint} paint
 * @param {Globe} globe
 * @param {Robots} robots
 */
function drawCloud(paint, globe, robots) {
  const particles = [];
  for (let channel = PARTICLES; Number.isFinite(robots.value(0, channel)); channel += 3) particles.push(pointIn(robots, channel));
  if (particles.length === 0 || paint.small) return;

  const { px, visible } = paint;
  const x = visible.minX + (INSET_PX + 16) * px;
  const y = visible.minY + (INSET_PX + 26) * px;
  const mean = particles.reduce((sum, particle) => sum.map((value, axis) => value + particle[axis] / particles.length), [0, 0, 0]);
  const rimM = 50 * 4 ** Math.max(0, Math.ceil(Math.log2((2 * robots.value(0, SPREAD)) / 50) / 2));
  const scale = (INSET_PX * px) / rimM;
  const offsets = particles.map(particle => globe.project(apart(particle, mean))).filter(([dx, dy]) => Math.hypot(dx, dy) < rimM);
  fill(paint, "floor", path => circle(path, x, y, INSET_PX * px));
  stroke(paint, "faint", 1, path => circle(path, x, y, INSET_PX * px));
  fill(paint, Number.isNaN(robots.value(0, X)) ? "warn" : "series-2", path =>
    offsets.forEach(([dx, dy]) => circle(path, x + dx * scale, y + dy * scale, 1.5 * px)),
  );
  paint.text(`Particles within ${rimM} m`, x, y - (INSET_PX + 12) * px, paint.colours.muted);
}

/** @param {Sky} sky @param {Kept} [before] @returns {import("../stage.js").Painter & {kept: Kept}} */
function skyPainter(sky, before) {
  // The thesis's world has no planet: the sphere is only there to turn the view by.
  const scaleM = Math.max(Math.hypot(...sky.dropM), 1000);
  const kept = before ?? { globe: new Globe(0.7 * scaleM, sky.dropM), trail: [], timeS: 0 };
  const { globe } = kept;
  const targets = sky.objects.filter(one => !one.obstacle);
  const obstacles = sky.objects.filter(one => one.obstacle);

  /** @param {Point} at @param {number} timeS */
  function remember(at, timeS) {
    if (timeS < kept.timeS) kept.trail = [];
    kept.timeS = timeS;
    if (Number.isFinite(at[0]) && !(Math.hypot(...apart(at, kept.trail.at(-1) ?? [NaN, NaN, NaN])) < scaleM / 400))
      kept.trail = [...kept.trail.slice(-LONGEST_TRAIL), at];
  }

  /** @param {Paint} paint @param {number} timeS */
  function drawDebris(paint, timeS) {
    const hazards = obstacles.map(one => placeAt(one.orbit, timeS));
    fill(paint, "bad", path => globe.dots(path, hazards, Math.max(sky.safetyDistanceM, 3 * paint.px)), 0.25);
    fill(paint, "bad", path => globe.dots(path, hazards, 1.2 * paint.px));
    stroke(paint, "text", 1.3, path =>
      globe.dots(
        path,
        targets.map(one => placeAt(one.orbit, timeS)),
        4 * paint.px,
      ),
    );
    if (targets.length <= 40) targets.forEach(one => globe.label(paint, placeAt(one.orbit, timeS), one.id, "muted"));
    const drop = globe.see(sky.dropM);
    const half = 5 * paint.px;
    if (drop) stroke(paint, "good", 1.8, path => path.rect(drop[0] - half, drop[1] - half, 2 * half, 2 * half));
  }

  return {
    kept,
    bounds: square(0.88 * scaleM),
    robotSize: scaleM / 200,
    states: STATES,
    smooth: [X, X + 1, X + 2, TIME],
    drag: (dxPx, dyPx) => globe.drag(dxPx, dyPx),
    place: robots => globe.see(pointIn(robots, X)) ?? [NaN, NaN],

    draw(paint, robots) {
      const at = pointIn(robots, X);
      const timeS = robots.value(0, TIME);
      const state = robots.state(0);
      const tone = STATES[state][1];
      const stops = sky.tour.map(stop => stop.placeM);
      const trip = sky.tour.findIndex(stop => !stop.targetId);
      remember(at, timeS);
      globe.draw(paint);
      stroke(paint, "faint", 1.5, path => globe.trace(path, [...kept.trail, at]));
      stroke(paint, "busy", 0.8, path => globe.trace(path, stops.slice(trip)), [3, 5]);
      stroke(paint, "busy", 1.8, path => globe.trace(path, [at, ...stops.slice(0, trip + 1)]));
      fill(paint, "busy", path => globe.dots(path, stops, 2 * paint.px));
      drawDebris(paint, timeS);
      fill(paint, tone, path => globe.dots(path, [at], 5.5 * paint.px));
      stroke(paint, paint.selected === 0 ? "text" : tone, 1.2, path => globe.dots(path, [at], 9 * paint.px));
      drawCloud(paint, globe, robots);
      const doing = `${words(state)} · ${robots.value(0, ABOARD)} of ${sky.capacity} aboard`;
      paint.text(doing, paint.visible.minX + 100 * paint.px, paint.visible.maxY - 18 * paint.px, paint.colours.text);
    },

    legend: () => [
      { label: "Target", sign: "○", tone: "text", count: targets.length },
      { label: "Obstacle", sign: "•", tone: "bad", count: obstacles.length },
      { label: "Drop point", sign: "□", tone: "good" },
      ...(sky.tour.length > 0
        ? [
            { label: "This trip", sign: "──", tone: "busy" },
            { label: "Later trips", sign: "╌╌", tone: "busy" },
          ]
        : []),
    ],

    facts(robots) {
      const [x, y, z] = pointIn(robots, X);
      const next = sky.tour[0];
      return [
        ["Radius", measured(Math.hypot(x, y, z) / 1000, 2, " km")],
        ["Polar angle", measured(Math.atan2(Math.hypot(x, y), z) / DEGREE, 2, "°")],
        ["Azimuth", measured(Math.atan2(y, x) / DEGREE, 2, "°")],
        ["Uncertainty", measured(robots.value(0, SPREAD), 0, " m")],
        ["Speed", measured(robots.value(0, SPEED), 0, " m/s")],
        [
          "Next stop",
          next ? `${next.targetId ?? "Drop point"} in ${Math.max(0, next.timeS - robots.value(0, TIME)).toFixed(0)} s` : "None",
        ],
      ];
    },
  };
}
