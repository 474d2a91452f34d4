// @ts-check
import { circle, fill, line, measured, outline, stroke } from "../shapes.js";
import { drawDoors, drawLifts, fixtureLegend } from "./fleet-fixtures.js";
import { patrolLayer } from "./fleet-patrols.js";
import { drawFloor, drawLanes, drawPlaces, drawSpeedLimits, labellerFor, laneLegend } from "./fleet-site.js";
import { drawZones, zoneLegend } from "./fleet-zones.js";

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {import("../stage.js").Robots} Robots
 * @typedef {import("./fleet-site.js").Labeller} Labeller
 * @typedef {{floorM: number[][][], obstaclesM: number[][][]}} Ground
 * @typedef {{lanes: import("./fleet-site.js").Lane[], places: import("./fleet-site.js").Place[],
 *   zones?: import("./fleet-zones.js").Zone[], doors?: import("./fleet-fixtures.js").Door[]}} Drawing
 * @typedef {Ground & Drawing & {robotRadiusM: number, levels?: (Ground & {id: string, elevationM: number})[],
 *   lifts?: import("./fleet-fixtures.js").Lift[]}} SiteMap
 * @typedef {{robotId: string, doing: string, points: number[][], radiusM?: number, robotType?: string}} Route
 * @typedef {{pickupM: number[], deliveryM: number[], pickupLevel?: string, deliveryLevel?: string, atRisk: boolean,
 *   result: {stage: string}}} Delivery
 */

// The channels of a frame.
const X = 0;
const Y = 1;
const HEADING = 2;
const BATTERY = 3;
const LOAD = 4;
const LEVEL = 5;

const LOW_BATTERY_PERCENT = 30;

/** A fleet of up to this many has its robots named however small they are drawn. */
const MOST_NAMED = 20;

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

/** For the table of robots. @param {{map: SiteMap}} site */
export const valueNames = ({ map }) => ({ level: (map.levels ?? []).map(level => level.id) });

/** Round all the levels, so that the view stays where it is from one to the next. @param {SiteMap} map */
function boundsOf(map) {
  const margin = 3 * map.robotRadiusM;
  const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  const corners = [map, ...(map.levels ?? [])].flatMap(ground => ground.floorM.flat());
  for (const [x, y] of [...corners, ...map.lanes.flatMap(lane => [lane.fromM, lane.toM])]) {
    bounds.minX = Math.min(bounds.minX, x - margin);
    bounds.maxX = Math.max(bounds.maxX, x + margin);
    bounds.minY = Math.min(bounds.minY, y - margin);
    bounds.maxY = Math.max(bounds.maxY, y + margin);
  }
  return bounds;
}

/**
 * @param {{map: SiteMap, routes: Route[], deliveries: Delivery[], patrols?: import("./fleet-patrols.js").Patrol[],
 *   fixtures?: import("./fleet-fixtures.js").Status[]}} site
 * @param {unknown} _
 * @param {string | null} wantedLevel
 * @returns {import("../stage.js").Painter}
 */
export function painterFor({ map, routes, deliveries, patrols = [], fixtures = [] }, _, wantedLevel) {
  const levels = map.levels ?? [];
  const shown = (levels.find(level => level.id === wantedLevel) ?? levels.at(0))?.id;
  const ground = levels.find(level => level.id === shown) ?? map;
  const isShown = (/** @type {string | null | undefined} */ level) => (level ?? levels.at(0)?.id) === shown;
  const patrolling = patrolLayer(patrols, isShown);

  /** @template {{level?: string}} T @param {T[]} [items] */
  const here = (items = []) => items.filter(item => isShown(item.level));

  /** @type {(robots: Robots, robot: number) => string | undefined} */
  const levelOf = (robots, robot) => (levels.length > 0 ? levels[robots.value(robot, LEVEL)]?.id : undefined);

  /** @type {(robots: Robots, robot: number) => [number, number]} */
  const place = (robots, robot) => (levelOf(robots, robot) === shown ? [robots.value(robot, X), robots.value(robot, Y)] : [NaN, NaN]);

  /** @param {number} robot */
  const radiusOf = robot => routes[robot]?.radiusM ?? map.robotRadiusM;

  /** @param {Paint} paint @param {Labeller} label */
  function drawSite(paint, label) {
    /** @type {Drawing} */
    const { lanes, places, doors, zones } = paint.site ?? map;
    const added = paint.site ? map.lanes.filter(lane => !lane.id) : [];
    const closedIds = new Set(map.lanes.filter(lane => lane.closed).map(lane => lane.id));
    drawFloor(paint, ground.floorM, ground.obstaclesM);
    drawLanes(paint, here([...lanes, ...added]), closedIds, map.robotRadiusM);
    drawZones(paint, label, here(zones));
    drawSpeedLimits(paint, here(lanes));
    drawLifts(paint, label, map.lifts ?? [], fixtures, shown);
    drawDoors(paint, label, here(doors), fixtures);
    drawPlaces(paint, label, here(places), map.robotRadiusM);
  }

  /** @param {Paint} paint */
  function drawWork(paint) {
    const size = 5 * paint.px;
    for (const { pickupM, deliveryM, pickupLevel, deliveryLevel, atRisk, result } of deliveries) {
      const tone = atRisk ? "warn" : "text";
      const isUnderWay = !["waiting", "delivered"].includes(result.stage);
      if (result.stage === "waiting" && isShown(pickupLevel)) fill(paint, tone, path => pointer(path, pickupM, size));
      if (isUnderWay && isShown(deliveryLevel)) stroke(paint, tone, 1.2, path => pointer(path, deliveryM, -size));
    }
    const [pickupM, deliveryM] = [paint.sketch?.pickup, paint.sketch?.delivery].map(spot => isShown(spot?.level) && spot?.atM);
    if (pickupM) fill(paint, "busy", path => pointer(path, pickupM, 2 * size));
    if (deliveryM) stroke(paint, "busy", 2, path => pointer(path, deliveryM, -2 * size));
    if (pickupM && deliveryM) stroke(paint, "busy", 1, path => line(path, [pickupM, deliveryM]), [5, 4]);
  }

  /**
   * A robot on another level is a dashed ring, as if seen through the floor.
   * @param {Paint} paint
   * @param {Labeller} label
   * @param {Robots} robots
   * @param {number} robot
   */
  function drawElsewhere(paint, label, robots, robot) {
    const [x, y] = [robots.value(robot, X), robots.value(robot, Y)];
    const size = Math.max(radiusOf(robot), 4 * paint.px);
    stroke(paint, "faint", 1, path => circle(path, x, y, size), [2, 2]);
    const hasRoom = robots.count <= MOST_NAMED && radiusOf(robot) > 3 * paint.px;
    if (hasRoom) label(`${routes[robot]?.robotId} on ${levelOf(robots, robot)}`, x, y - size - 8 * paint.px, "faint");
  }

  /**
   * The scene is older than the frame, so a route is drawn from the point that its robot has come to.
   * @param {Paint} paint
   * @param {number} robot
   * @param {number[]} at Not a number for a robot on another level, of whose route only the part on this one is drawn.
   */
  function drawRoute(paint, robot, at) {
    const points = (routes[robot]?.points ?? []).filter(point => isShown(levels[point[3]]?.id)).map(point => point.slice(1, 3));
    const distances = points.slice(0, 12).map(([x, y]) => Math.hypot(x - at[0], y - at[1]));
    const ahead = Number.isNaN(at[0]) ? points : [at, ...points.slice(distances.indexOf(Math.min(...distances)) + 1)];
    const chosen = robot === paint.selected;
    paint.context.globalAlpha = chosen ? 1 : 0.55;
    stroke(paint, "busy", chosen ? 3 : 1.5, path => line(path, ahead));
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
    const size = Math.max(radiusOf(robot), 4 * paint.px);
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
    if (size > 5 * paint.px || robots.count <= MOST_NAMED)
      paint.text(patrolling.label(routes[robot]?.robotId ?? ""), x, y - size - 9 * paint.px, paint.colours.text, paint.colours.floor);
  }

  return {
    bounds: boundsOf(map),
    place,
    robotSize: map.robotRadiusM,
    states: STATES,
    smooth: [X, Y],
    levels: { ids: levels.toSorted((one, other) => one.elevationM - other.elevationM).map(level => level.id), shown, of: levelOf },
    draw(paint, robots) {
      const seen = Array.from({ length: robots.count }, (_, robot) => robot).filter(robot => !Number.isNaN(robots.value(robot, X)));
      const isHere = (/** @type {number} */ robot) => levelOf(robots, robot) === shown;
      const label = labellerFor(paint);
      drawSite(paint, label);

      // Over a site that is being edited, routes would be taken for lanes.
      if (!paint.site) {
        seen.filter(robot => !isHere(robot)).forEach(robot => drawElsewhere(paint, label, robots, robot));
        seen.forEach(robot => drawRoute(paint, robot, place(robots, robot)));
        drawWork(paint);
        patrolling.draw(paint);
      }
      seen.filter(isHere).forEach(robot => drawRobot(paint, robots, robot, place(robots, robot)));
    },
    facts(robots, robot) {
      /** @type {[string, string | undefined][]} */
      const facts = [
        ["Doing", routes[robot]?.doing ?? ""],
        ...patrolling.facts(routes[robot]?.robotId),
        ["Battery", measured(robots.value(robot, BATTERY), 0, "%")],
        ["Load", `${robots.value(robot, LOAD)}`],
        ["Type", routes[robot]?.robotType],
        ["Radius", `${radiusOf(robot)} m`],
        ["Level", levelOf(robots, robot)],
        ["x", measured(robots.value(robot, X), 2, " m")],
        ["y", measured(robots.value(robot, Y), 2, " m")],
      ];
      return /** @type {[string, string][]} */ (facts.filter(([, value]) => value !== undefined));
    },
    legend: () => [
      ...(shown ? [{ label: "On another level", sign: "◌", tone: "quiet" }] : []),
      { label: "Pickup", sign: "▲", tone: "quiet" },
      { label: "Delivery", sign: "▽", tone: "quiet" },
      ...zoneLegend(map.zones ?? []),
      ...patrolling.legend,
      ...laneLegend(map.lanes),
      ...fixtureLegend(fixtures),
      ...(ground.obstaclesM.length > 0 ? [{ label: "Obstacle found", sign: "▨", tone: "warn", count: ground.obstaclesM.length }] : []),
    ],
  };
}
