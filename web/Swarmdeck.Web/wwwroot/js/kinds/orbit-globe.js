// @ts-check
import { circle, fill, stroke } from "../shapes.js";

/** @typedef {import("../stage.js").Paint} Paint @typedef {number[]} Point x, y and z, with z to the north. */

export const DEGREE = Math.PI / 180;
const RADIANS_PER_PX = 0.006;

/** @param {number} radius @param {number} polar @param {number} azimuth In radians. @returns {Point} */
export const spherical = (radius, polar, azimuth) => [
  radius * Math.sin(polar) * Math.cos(azimuth),
  radius * Math.sin(polar) * Math.sin(azimuth),
  radius * Math.cos(polar),
];

/** The points of a closed curve. @param {(angle: number) => Point} pointAt */
export const loop = pointAt => Array.from({ length: 121 }, (_, step) => pointAt(step * 3 * DEGREE));

/** A sphere seen from afar, which drags and arrow keys turn. */
export class Globe {
  /** @param {number} radius @param {Point} facing What lies towards the viewer at first. */
  constructor(radius, [x, y, z]) {
    this.radius = radius;
    this.longitude = Math.atan2(y, x);
    this.latitude = Math.atan2(z, Math.hypot(x, y));
    this.graticule = [30, 60, 90, 120, 150]
      .map(polar => loop(angle => spherical(radius, polar * DEGREE, angle)))
      .concat([0, 30, 60, 90, 120, 150].map(azimuth => loop(angle => spherical(radius, angle, azimuth * DEGREE))));
  }

  /** @param {number} dxPx @param {number} dyPx */
  drag(dxPx, dyPx) {
    this.longitude -= dxPx * RADIANS_PER_PX;
    this.latitude = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.latitude + dyPx * RADIANS_PER_PX));
  }

  /** @param {Point} point @returns {[number, number, number]} Right, up, and towards the viewer. */
  project([x, y, z]) {
    const out = x * Math.cos(this.longitude) + y * Math.sin(this.longitude);
    const sin = Math.sin(this.latitude);
    const cos = Math.cos(this.latitude);
    return [y * Math.cos(this.longitude) - x * Math.sin(this.longitude), z * cos - out * sin, out * cos + z * sin];
  }

  /** Where a point is drawn; null behind the sphere. @param {Point} point @returns {[number, number] | null} */
  see(point) {
    const [x, y, towards] = this.project(point);
    return Number.isNaN(x) || (towards < 0 && Math.hypot(x, y) <= this.radius) ? null : [x, y];
  }

  /** Adds the visible parts of a line to a path. @param {CanvasRenderingContext2D} path @param {Point[]} points */
  trace(path, points) {
    let drawing = false;
    for (const at of points.map(point => this.see(point))) {
      if (at && drawing) path.lineTo(...at);
      else if (at) path.moveTo(...at);
      drawing = Boolean(at);
    }
  }

  /** Adds a dot for each visible point. @param {CanvasRenderingContext2D} path @param {Point[]} points @param {number} radius */
  dots(path, points, radius) {
    for (const at of points.map(point => this.see(point))) if (at) circle(path, ...at, radius);
  }

  /** @param {Paint} paint @param {Point} point @param {string} words @param {string} tone */
  label(paint, point, words, tone) {
    const at = this.see(point);
    if (at) paint.text(words, at[0], at[1] + 13 * paint.px, paint.colours[tone]);
  }

  /** @param {Paint} paint */
  draw(paint) {
    fill(paint, "floor", path => circle(path, 0, 0, this.radius));
    stroke(paint, "line", 1, path => this.graticule.forEach(line => this.trace(path, line)));
    stroke(paint, "faint", 1, path => circle(path, 0, 0, this.radius));
    this.label(paint, [0, 0, this.radius], "N", "muted");
  }
}

/** @param {number} reach @returns {import("../viewport.js").Bounds} */
export const square = reach => ({ minX: -reach, minY: -reach, maxX: reach, maxY: reach });
