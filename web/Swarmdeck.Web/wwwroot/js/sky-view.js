// @ts-check

/** @typedef {[number, number, number]} Vector On equatorial axes. */

const RAD = Math.PI / 180;

/** @param {number} raDeg @param {number} decDeg @returns {Vector} */
export const towards = (raDeg, decDeg) => [
  Math.cos(decDeg * RAD) * Math.cos(raDeg * RAD),
  Math.cos(decDeg * RAD) * Math.sin(raDeg * RAD),
  Math.sin(decDeg * RAD),
];

/** @param {Vector} a @param {Vector} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @param {Vector} vector @returns {[number, number]} Its right ascension and declination. */
export const anglesOf = ([x, y, z]) => [(Math.atan2(y, x) / RAD + 360) % 360, Math.atan2(z, Math.hypot(x, y)) / RAD];

/** @param {Vector} a @param {Vector} b Both of unit length. */
export const degreesBetween = (a, b) => Math.acos(Math.min(1, Math.max(-1, dot(a, b)))) / RAD;

/**
 * Lambert's equal-area view of the sky about one centre, in degrees there, with north up and east to the left.
 * It has no seam at RA 0 or at a pole.
 */
export class SkyView {
  /** @param {number} raDeg @param {number} decDeg */
  constructor(raDeg, decDeg) {
    this.centre = towards(raDeg, decDeg);
    this.east = towards(raDeg + 90, 0);
    this.north = towards(raDeg, decDeg + 90);
  }

  /** @param {number} raDeg @param {number} decDeg @returns {[number, number]} */
  project(raDeg, decDeg) {
    const direction = towards(raDeg, decDeg);
    const stretch = Math.sqrt(2 / Math.max(1e-9, 1 + dot(direction, this.centre))) / RAD;
    return [-stretch * dot(direction, this.east), stretch * dot(direction, this.north)];
  }

  /** A point beyond the edge gives the far side of the sky. @param {number} x @param {number} y @returns {Vector} */
  directionAt(x, y) {
    const squared = Math.min(4, (x * x + y * y) * RAD * RAD);
    const across = Math.sqrt(1 - squared / 4) * RAD;
    const along = (/** @type {number} */ axis) =>
      this.centre[axis] * (1 - squared / 2) + (this.north[axis] * y - this.east[axis] * x) * across;
    return [along(0), along(1), along(2)];
  }
}
