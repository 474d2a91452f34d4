// @ts-check
// What lies under a point of a site, where a point snaps to, and what moves with a corner.
import { PARTS, withItems } from "./draft.js";

/**
 * @typedef {import("./draft.js").Point} Point
 * @typedef {import("./draft.js").Part} Part
 * @typedef {import("./draft.js").Item} Item
 * @typedef {import("./draft.js").Site} Site
 * @typedef {{part: Part, item: Item}} Found
 * @typedef {Found & {corner?: Point}} Grip A corner of an item, or without one the whole of it.
 */

/** A point that snaps to nothing is rounded to this. */
const GRID_M = 0.05;

/** The server takes points within a millimetre for one. */
const SAME_M = 0.001;

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} a @param {Point} b */
export const isSame = (a, b) => distance(a, b) < SAME_M;

/** @param {Item} item @returns {Point[]} */
export const cornersOf = item => item.polygonM ?? [item.positionM, item.fromM, item.toM].filter(point => point !== undefined);

/** @param {Site} site @param {string | undefined} level @returns {Site} */
export const onLevel = (site, level) =>
  /** @type {Site} */ (Object.fromEntries(PARTS.map(part => [part, site[part].filter(item => item.level === level)])));

/** @param {number} value @param {number} stepM */
const rounded = (value, stepM) => Number((Math.round(value / stepM) * stepM).toFixed(4));

/** @template T @param {T[]} options @param {(option: T) => number} distanceOf @param {number} reach */
function nearest(options, distanceOf, reach) {
  let best;
  for (const option of options) {
    const offM = distanceOf(option);
    if (offM >= reach) continue;
    best = option;
    reach = offM;
  }
  return best;
}

/** The point of a line that is nearest another. @param {Point[]} line @param {Point} point */
function footOn([[x, y], [toX, toY]], point) {
  const along = ((point[0] - x) * (toX - x) + (point[1] - y) * (toY - y)) / ((toX - x) ** 2 + (toY - y) ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  return [x + (toX - x) * share, y + (toY - y) * share];
}

/** By the even-odd rule. @param {Point[]} ring @param {Point} point */
function holds(ring, [x, y]) {
  const crossings = ring.filter(([fromX, fromY], at) => {
    const [toX, toY] = ring[(at + 1) % ring.length];
    return fromY > y !== toY > y && x < fromX + ((toX - fromX) * (y - fromY)) / (toY - fromY);
  });
  return crossings.length % 2 === 1;
}

/** @param {Item} item @param {Point} point */
function distanceToOutline(item, point) {
  const corners = cornersOf(item);
  return Math.min(...corners.map((corner, at) => distance(point, footOn([corner, corners[(at + 1) % corners.length]], point))));
}

/**
 * Small things come before large ones, which they would otherwise be lost in.
 * @param {Site} site
 * @param {Point} point
 * @param {number} reachM
 */
export function itemAt(site, point, reachM) {
  for (const part of /** @type {Part[]} */ (["places", "doors", "lanes", "zones"])) {
    const item = nearest(site[part], one => distanceToOutline(one, point), reachM);
    if (item) return { part, item };
  }
  const zone = site.zones.find(one => holds(cornersOf(one), point));
  return zone && /** @type {Found} */ ({ part: "zones", item: zone });
}

/**
 * Only what is chosen can be gripped, so that a drag anywhere else moves the view.
 * @param {Found[]} chosen
 * @param {Point} point
 * @param {number} reachM
 */
export function gripAt(chosen, point, reachM) {
  /** @type {Grip[]} */
  const corners = chosen.flatMap(found => cornersOf(found.item).map(corner => ({ ...found, corner })));
  const isUnder = (/** @type {Found} */ { part, item }) =>
    part !== "lanes" && (distanceToOutline(item, point) < reachM || holds(cornersOf(item), point));
  return (
    nearest(corners, ({ corner = point }) => distance(corner, point), reachM) ?? /** @type {Grip | undefined} */ (chosen.find(isUnder))
  );
}

/**
 * In line with the point before, where it nearly is, and otherwise on the grid.
 * @param {Point} point
 * @param {number} reachM
 * @param {Point} [before]
 */
export const aligned = (point, reachM, before) =>
  point.map((value, axis) => (before && Math.abs(value - before[axis]) < reachM / 2 ? before[axis] : rounded(value, GRID_M)));

/**
 * A lane's end or a place close by, or else a point on a lane close by, so that what is drawn there is joined to it.
 * @param {Site} site
 * @param {Point} point
 * @param {number} reachM
 * @param {Point} [before]
 */
export function snapped(site, point, reachM, before) {
  const corner = nearest([...site.lanes, ...site.places].flatMap(cornersOf), one => distance(one, point), reachM);
  const free = aligned(point, reachM, before);
  const lane = nearest(site.lanes, one => distanceToOutline(one, point), reachM);
  return corner ?? (lane ? footOn(cornersOf(lane), free).map(value => rounded(value, SAME_M / 10)) : free);
}

/** The site without what moves with a corner, which that corner must not snap to. @param {Site} site @param {Point} corner */
export function apartFrom(site, corner) {
  const stays = (/** @type {Item} */ item) => !cornersOf(item).some(one => isSame(one, corner));
  return { ...site, lanes: site.lanes.filter(stays), places: site.places.filter(stays) };
}

/** @param {Item} item @param {(corner: Point) => Point} move @returns {Item} */
function withCorners(item, move) {
  if (item.polygonM) return { ...item, polygonM: item.polygonM.map(move) };
  if (item.fromM && item.toM) return { ...item, fromM: move(item.fromM), toM: move(item.toM) };
  return { ...item, positionM: item.positionM && move(item.positionM) };
}

/**
 * Every lane and place that meets at a junction moves with it.
 * @param {Site} site
 * @param {Found} found
 * @param {Point} corner
 * @param {Point} to
 */
export function withCornerMoved(site, { part, item }, corner, to) {
  const move = (/** @type {Item} */ one) => withCorners(one, point => (isSame(point, corner) ? to : point));
  if (part === "doors" || part === "zones") return withItems(site, part, [move(item)]);

  const meets = (/** @type {Item} */ one) => one.level === item.level && cornersOf(one).some(point => isSame(point, corner));
  const moved = withItems(withItems(site, "lanes", site.lanes.filter(meets).map(move)), "places", site.places.filter(meets).map(move));
  return { ...moved, lanes: moved.lanes.filter(lane => !isSame(cornersOf(lane)[0], cornersOf(lane)[1])) };
}

/** @param {Site} site @param {Found} found @param {Point} from @param {Point} to */
export function withItemMoved(site, { part, item }, from, to) {
  const shift = (/** @type {Point} */ point) => point.map((value, axis) => rounded(value + rounded(to[axis] - from[axis], GRID_M), SAME_M));
  return withItems(site, part, [withCorners(item, shift)]);
}
