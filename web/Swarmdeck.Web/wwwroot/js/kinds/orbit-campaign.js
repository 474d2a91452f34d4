// @ts-check
import { fill, stroke } from "../shapes.js";
import { Globe, loop, square } from "./orbit-globe.js";

/**
 * @typedef {number[]} Orbit Axis in km, eccentricity, inclination, node, perigee and mean anomaly, then the rates of the last three.
 * @typedef {{noradId: string, mission?: number, fromS: number, untilS: number, orbit: Orbit}} Visit
 * @typedef {{earthRadiusKm: number, debris: Orbit[], visits: Visit[]}} Campaign
 */

/**
 * A point of an orbit some time on: by default where the object is, to first order in the eccentricity.
 * @param {Orbit} orbit
 * @param {number} afterS
 */
function pointOn(
  [axisKm, e, inclination, node0, perigee0, anomaly0, nodeRate, perigeeRate, motion],
  afterS,
  anomaly = anomaly0 + motion * afterS,
) {
  const node = node0 + nodeRate * afterS;
  const along = perigee0 + perigeeRate * afterS + anomaly + 2 * e * Math.sin(anomaly);
  const radius = axisKm * (1 - e * Math.cos(anomaly));
  const x = radius * Math.cos(along);
  const y = radius * Math.sin(along);
  return [
    x * Math.cos(node) - y * Math.cos(inclination) * Math.sin(node),
    x * Math.sin(node) + y * Math.cos(inclination) * Math.cos(node),
    y * Math.sin(inclination),
  ];
}

/**
 * What is left of each mission that is under way, with the visit in hand first. With none under way, that of the next or the last.
 * @param {Visit[][]} missions
 * @param {number} timeS
 */
function underWay(missions, timeS) {
  const unfinished = missions.filter(mission => mission[mission.length - 1].untilS >= timeS);
  const begun = unfinished.filter(mission => mission[0].fromS <= timeS);
  const shown = begun.length > 0 ? begun : unfinished.slice(0, 1);
  if (shown.length === 0) return [missions[missions.length - 1].slice(-1)];
  return shown.map(mission => mission.filter(visit => visit.untilS >= timeS));
}

/** A campaign's debris and the orbits that it visits, at any day. @param {Campaign} campaign @returns {import("../stage.js").Painter} */
export function campaignPainter({ earthRadiusKm, debris, visits }) {
  const numbers = [...new Set(visits.map(visit => visit.mission))];
  const missions = numbers.map(number => visits.filter(visit => visit.mission === number));
  const node = visits[0].orbit[3] + 0.7;
  const globe = new Globe(earthRadiusKm, [Math.cos(node), Math.sin(node), 0.45]);
  return {
    bounds: square(1.12 * Math.max(...visits.map(visit => visit.orbit[0]))),
    robotSize: 0,
    states: {},
    smooth: [],
    drag: (dxPx, dyPx) => globe.drag(dxPx, dyPx),
    place: () => [NaN, NaN],
    facts: () => [],
    planned: timeS => ({ count: 0, timeS, state: () => "", value: () => NaN }),
    legend: () => [
      { label: "Debris", sign: "·", tone: "muted" },
      { label: "In hand", sign: "──", tone: "good" },
      { label: "Still to visit", sign: "╌╌", tone: "busy" },
    ],

    draw(paint, { timeS }) {
      globe.draw(paint);
      fill(
        paint,
        "muted",
        path =>
          globe.dots(
            path,
            debris.map(orbit => pointOn(orbit, timeS)),
            1.2 * paint.px,
          ),
        0.8,
      );
      const left = underWay(missions, timeS);
      const inHand = left.map(mission => mission[0]);

      // With several missions under way, all that they have still to visit would hide the globe.
      for (const visit of left.length > 1 ? inHand : [...left[0]].reverse()) {
        const afterS = timeS - visit.fromS;
        const now = inHand.includes(visit);
        const tone = now ? "good" : "busy";
        const at = pointOn(visit.orbit, afterS);
        stroke(
          paint,
          tone,
          now ? 2.2 : 0.8,
          path =>
            globe.trace(
              path,
              loop(anomaly => pointOn(visit.orbit, afterS, anomaly)),
            ),
          now ? [] : [4, 4],
        );
        fill(paint, tone, path => globe.dots(path, [at], 4 * paint.px));
        globe.label(paint, at, `${visits.indexOf(visit) + 1}`, "text");
      }

      const [first] = inHand;
      const one = `${timeS < first.fromS ? "Drifting to" : "At"} object ${visits.indexOf(first) + 1}, ${first.noradId}`;
      const doing = inHand.length > 1 ? `${inHand.length} missions under way` : one;
      paint.text(doing, paint.visible.minX + 85 * paint.px, paint.visible.maxY - 16 * paint.px, paint.colours.text);
    },
  };
}
