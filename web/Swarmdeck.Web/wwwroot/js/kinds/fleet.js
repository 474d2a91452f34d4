// @ts-check
import { circle, fill, measured, stroke } from "../shapes.js";
import { patrolLayer } from "./fleet-patrols.js";
import { drawZones, zoneLegend } from "./fleet-zones.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {{id?: string, fromM: number[], toM: number[], oneWay: boolean, closed: boolean}} Lane
 * @typedef {{id: string, positionM: number[], role: string}} Place
 * @typedef {{robotRadiusM: number, floorM: number[][][], lanes: Lane[], places: Place[], obstaclesM: number[][][],
 *   zones?: import("./fleet-zones.js").Zone[]}} SiteMap
 * @typedef {{robotId: string, doing: string, points: number[][]}} Route
 * @typedef {{pickupM: number[], deliveryM: number[], atRisk: boolean, result: {stage: string}}} Delivery
 */

// The channels of a frame.
const X = 0;
const Y = 1;
const HEADING = 2;
const BATTERY = 3;
const LOAD = 4;

const LOW_BATTERY_PERCENT = 30;

/** @type {Record<string, [string, string]>} */
const STATES = {
  driving: ["▸", "busy"],
  handling: ["⇅", "good"],
  waiting: ["‖", "warn"],
  charging: ["ϟ", "good"],
  idle: ["○", "quiet"],
  halted: ["■", "warn"],
  failed: ["✕", "bad"],
  disabled: ["⊗", "bad"],
  unmeasured: ["?", "warn"],
};

/** @param {CanvasRenderingContext2D} path @param {number[][]} points */
const line = (path, points) => points.forEach(([x, y], at) => (at === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));

/** @param {CanvasRenderingContext2D} path @param {number[][][]} rings */
const outline = (path, rings) =>
  rings.forEach(ring => {
    line(path, ring);
    path.closePath();
  });

/**
 * A triangle that points up for a pickup, and down for a delivery.
 * @param {CanvasRenderingContext2D} path
 * @param {number[]} at
 * @param {number} size
 */
const pointer = (path, [x, y], size) =>
  outline(path, [
    [
      [x - size, y - 0.7 * size],
      [x + size, y - 0.7 * size],
      [x, y + size],
    ],
  ]);

/**
 * @param {{map: SiteMap, routes: Route[], deliveries: Delivery[], patrols?: import("./fleet-patrols.js").Patrol[]}} site
 * @returns {import("../stage.js").Painter}
 */
export function painterFor({ map, routes, deliveries, patrols = [] }) {
  const radius = map.robotRadiusM;
  const closed = map.lanes.filter(lane => lane.closed);
  const patrolling = patrolLayer(patrols);
  const margin = 3 * radius;
  const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const [x, y] of [...map.floorM.flat(), ...map.lanes.flatMap(lane => [lane.fromM, lane.toM])]) {
    bounds.minX = Math.min(bounds.minX, x - margin);
    bounds.maxX = Math.max(bounds.maxX, x + margin);
    bounds.minY = Math.min(bounds.minY, y - margin);
    bounds.maxY = Math.max(bounds.maxY, y + margin);
  }

  /** @param {Paint} paint */
  function drawSite(paint) {
    const { context, colours, px } = paint;
    stroke(paint, "faint", 1.5, path => outline(path, map.floorM));
    context.fillStyle = colours.floor;
    context.fill("evenodd");
    stroke(paint, "line", 2, path => map.lanes.forEach(lane => line(path, [lane.fromM, lane.toM])));
    stroke(paint, "faint", 1.5, path =>
      map.lanes
        .filter(lane => lane.oneWay)
        .forEach(({ fromM: [x, y], toM: [toX, toY] }) => {
          const scale = (4 * px) / Math.hypot(toX - x, toY - y);
          const dx = (toX - x) * scale;
          const dy = (toY - y) * scale;
          const midX = (x + toX) / 2;
          const midY = (y + toY) / 2;
          line(path, [
            [midX - dx - dy, midY - dy + dx],
            [midX, midY],
            [midX - dx + dy, midY - dy - dx],
          ]);
        }),
    );
    stroke(paint, "bad", 3, path => closed.forEach(lane => line(path, [lane.fromM, lane.toM])), [3, 5]);
    fill(paint, "warn", path => outline(path, map.obstaclesM), 0.3);
    stroke(paint, "warn", 1, path => outline(path, map.obstaclesM));
    stroke(paint, "faint", 1, path =>
      map.places.forEach(({ positionM: [x, y] }) => path.rect(x - 1.2 * radius, y - 1.2 * radius, 2.4 * radius, 2.4 * radius)),
    );
    for (const {
      id,
      role,
      positionM: [x, y],
    } of radius > 5 * px ? map.places : [])
      paint.text({ charger: "ϟ", parking: "P" }[role] ?? id, x, role === "station" ? y + 1.2 * radius + 9 * px : y, colours.muted);
  }

  /** @param {Paint} paint */
  function drawWork(paint) {
    const size = 5 * paint.px;
    for (const { pickupM, deliveryM, atRisk, result } of deliveries.filter(one => one.result.stage !== "delivered")) {
      const tone = atRisk ? "warn" : "text";
      if (result.stage === "waiting") fill(paint, tone, path => pointer(path, pickupM, size));
      else stroke(paint, tone, 1.2, path => pointer(path, deliveryM, -size));
    }
    const { pickupM, deliveryM } = paint.sketch ?? {};
    if (pickupM) fill(paint, "busy", path => pointer(path, pickupM, 2 * size));
    if (deliveryM) stroke(paint, "busy", 2, path => pointer(path, deliveryM, -2 * size));
    if (pickupM && deliveryM) stroke(paint, "busy", 1, path => line(path, [pickupM, deliveryM]), [5, 4]);
  }

  /**
   * The scene is older than the frame, so a route is drawn from the point that its robot has come to.
   * @param {Paint} paint
   * @param {number} robot
   * @param {number[]} at
   */
  function drawRoute(paint, robot, at) {
    const points = routes[robot]?.points.map(point => point.slice(1)) ?? [];
    const distances = points.slice(0, 12).map(([x, y]) => Math.hypot(x - at[0], y - at[1]));
    const ahead = points.slice(distances.indexOf(Math.min(...distances)) + 1);
    const chosen = robot === paint.selected;
    paint.context.globalAlpha = chosen ? 1 : 0.55;
    stroke(paint, "busy", chosen ? 3 : 1.5, path => line(path, [at, ...ahead]));
    paint.context.globalAlpha = 1;
  }

  /**
   * The ring is the battery, and the notch the heading.
   * @param {Paint} paint
   * @param {Robots} robots
   * @param {number} robot
   * @param {number[]} at
   */
  function drawRobot(paint, robots, robot, [x, y]) {
    const [sign, tone] = STATES[robots.state(robot)];
    const size = Math.max(radius, 4 * paint.px);
    const battery = robots.value(robot, BATTERY);
    const heading = (robots.value(robot, HEADING) * Math.PI) / 180;
    fill(paint, "canvas", path => circle(path, x, y, size));
    fill(paint, tone, path => circle(path, x, y, size), robots.value(robot, LOAD) > 0 ? 0.6 : 0.18);
    stroke(paint, battery < LOW_BATTERY_PERCENT ? "bad" : tone, 2, path =>
      path.arc(x, y, size, Math.PI / 2, Math.PI / 2 + (battery / 50) * Math.PI),
    );
    if (robot === paint.selected) stroke(paint, "text", 1.5, path => circle(path, x, y, size + 5 * paint.px), [3, 3]);
    if (robots.state(robot) === "driving")
      fill(paint, "text", path => circle(path, x + 0.55 * size * Math.cos(heading), y + 0.55 * size * Math.sin(heading), size / 4));
    else if (size > 5 * paint.px) paint.text(sign, x, y, paint.colours.text);
    if (size > 5 * paint.px) paint.text(patrolling.label(routes[robot]?.robotId ?? ""), x, y - size - 9 * paint.px, paint.colours.text);
  }

  /** @type {(robots: Robots, robot: number) => [number, number]} */
  const place = (robots, robot) => [robots.value(robot, X), robots.value(robot, Y)];

  return {
    bounds,
    place,
    robotSize: radius,
    states: STATES,
    smooth: [X, Y],
    draw(paint, robots) {
      const seen = Array.from({ length: robots.count }, (_, robot) => robot).filter(robot => !Number.isNaN(robots.value(robot, X)));
      drawSite(paint);
      drawZones(paint, map.zones ?? []);
      seen.forEach(robot => drawRoute(paint, robot, place(robots, robot)));
      drawWork(paint);
      patrolling.draw(paint);
      seen.forEach(robot => drawRobot(paint, robots, robot, place(robots, robot)));
    },
    facts: (robots, robot) => [
      ["Doing", routes[robot]?.doing ?? ""],
      ...patrolling.facts(routes[robot]?.robotId),
      ["Battery", measured(robots.value(robot, BATTERY), 0, "%")],
      ["Load", `${robots.value(robot, LOAD)}`],
      ["x", measured(robots.value(robot, X), 2, " m")],
      ["y", measured(robots.value(robot, Y), 2, " m")],
    ],
    legend: () => [
      { label: "Pickup", sign: "▲", tone: "quiet" },
      { label: "Delivery", sign: "▽", tone: "quiet" },
      ...zoneLegend(map.zones ?? []),
      ...patrolling.legend,
      ...(closed.length > 0 ? [{ label: "Closed lane", sign: "┅", tone: "bad", count: closed.length }] : []),
      ...(map.obstaclesM.length > 0 ? [{ label: "Obstacle found", sign: "▨", tone: "warn", count: map.obstaclesM.length }] : []),
    ],
  };
}
