// @ts-check
import { fill, stroke } from "../shapes.js";

/** @typedef {{id: string, level?: string, polygonM: number[][]}} Zone */

/** @param {import("../stage.js").Paint} paint @param {import("./fleet-site.js").Labeller} label @param {Zone[]} zones */
export function drawZones(paint, label, zones) {
  for (const { id, polygonM } of zones) {
    /** @param {CanvasRenderingContext2D} path */
    const trace = path => {
      polygonM.forEach(([x, y]) => path.lineTo(x, y));
      path.closePath();
    };
    fill(paint, "warn", trace, 0.1);
    stroke(paint, "warn", 1, trace, [6, 4]);
    const xs = polygonM.map(([x]) => x);
    const ys = polygonM.map(([, y]) => y);
    label(id, (Math.min(...xs) + Math.max(...xs)) / 2, Math.max(...ys) - 9 * paint.px, "warn");
  }
}

/** @param {Zone[]} zones */
export const zoneLegend = zones => (zones.length > 0 ? [{ label: "Supervised zone", sign: "⬚", tone: "warn", count: zones.length }] : []);
