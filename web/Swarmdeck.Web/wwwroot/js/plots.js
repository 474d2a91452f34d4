// @ts-check
// Plots over time, drawn by plotly.js. Every axis of time is in UTC.
import { colours } from "./theme.js";

/**
 * @typedef {{time: string, stepS: number, mean: number, min: number, max: number}} Point
 * @typedef {{channel: {title: string, unit: string, counts: boolean}, from: string, to: string, points: Point[]}} Series
 * @typedef {{time: string, twilight: string, moonAltitudeDeg: number, moonLitPercent: number}} SkyMoment
 * @typedef {{minAltitudeDeg: number, moments: SkyMoment[], fields: {fieldId: string, name: string, altitudesDeg: number[]}[]}} SkyChart
 * @typedef {{fieldId: string, from: string, to: string}} Exposure
 * @typedef {{invokeMethodAsync: (name: string, ...args: string[]) => Promise<void>}} Owner
 * @typedef {HTMLElement & {on: (event: string, listener: (data: any) => void) => void}} Plot An element that plotly.js has drawn in.
 */

const LIBRARY = "lib/plotly-basic-3.7.0.min.js";

/** Points further apart than this many steps have a gap between them, in which nothing was measured. */
const LONGEST_JOIN_STEPS = 3;

/** How much of the warning colour each twilight is shaded with. */
const TWILIGHT_OPACITY = { day: 0.26, civil: 0.19, nautical: 0.12, astronomical: 0.06 };

/** @type {Promise<any> | undefined} */
let loading;

/** What each plot on show was last drawn by, to draw it again in another theme. @type {Map<HTMLElement, () => Promise<void>>} */
const drawings = new Map();

function library() {
  loading ??= new Promise((loaded, failed) => {
    const script = Object.assign(document.createElement("script"), { src: LIBRARY });
    script.onload = () => loaded(/** @type {any} */ (window).Plotly);
    script.onerror = () => {
      loading = undefined;
      failed(new Error("The plotting library could not be fetched."));
    };
    document.head.append(script);
  });
  return loading;
}

/** plotly.js shows a time as it is written, and so takes none with a zone. @param {string | number} time */
const plain = time => new Date(time).toISOString().slice(0, -1);

/** @param {string} written As plotly.js gives it back. */
const zoned = written => new Date(`${written.replace(" ", "T")}${written.length <= 10 ? "T00:00" : ""}Z`).toISOString();

/** plotly.js reads some tags in text. @param {string} text */
const escaped = text => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

/** @param {string} url */
const fetchJson = url => fetch(url).then(response => (response.ok ? response.json() : Promise.reject(new Error(response.statusText))));

/**
 * @param {HTMLElement} element
 * @param {(tones: Record<string, string>) => {traces: object[], layout: any}} describe
 */
async function draw(element, describe) {
  const plotly = await library();
  for (const left of [...drawings.keys()].filter(drawn => !drawn.isConnected)) {
    drawings.delete(left);
    plotly.purge(left);
  }
  if (!element.isConnected) return;

  const tones = colours();
  const { traces, layout } = describe(tones);
  const axis = { gridcolor: tones.line, linecolor: tones.line, zeroline: false, automargin: true };
  const whole = {
    margin: { l: 44, r: 10, t: 6, b: 30 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { color: tones.muted, family: getComputedStyle(element).fontFamily, size: 11 },
    hoverlabel: { bgcolor: tones.floor, bordercolor: tones.line, font: { color: tones.text } },
    showlegend: false,
    ...layout,
    xaxis: { ...axis, type: "date", ...layout.xaxis },
    yaxis: { ...axis, fixedrange: true, ...layout.yaxis },
  };
  drawings.set(element, () => draw(element, describe));
  await plotly.react(element, traces, whole, { displayModeBar: false, responsive: true, doubleClick: false, showTips: false });
}

/** Breaks the line wherever nothing was measured. @param {Point[]} points @returns {Point[][]} */
function unbroken(points) {
  /** @type {Point[][]} */
  const runs = [];
  points.forEach((point, index) => {
    const before = points[index - 1];
    const apartS = before ? (Date.parse(point.time) - Date.parse(before.time)) / 1000 : Infinity;
    if (apartS > LONGEST_JOIN_STEPS * Math.max(point.stepS, before?.stepS ?? 0)) runs.push([]);
    runs[runs.length - 1].push(point);
  });
  return runs;
}

/** @param {Series} series @param {Record<string, string>} tones */
function describeSeries({ channel, from, to, points }, tones) {
  const runs = unbroken(points);
  const lone = runs.filter(run => run.length === 1).flat();
  const line = runs.flatMap(run => [...run, null]);
  const band = runs.flatMap(run => [...run.map(p => [p.time, p.max]), ...run.map(p => [p.time, p.min]).reverse(), [null, null]]);
  const unit = channel.counts ? "an hour" : channel.unit;
  const hovertemplate = `%{y:.4~g} ${unit}<br>%{x|%Y-%m-%d %H:%M:%S}<extra></extra>`;
  const colour = tones["series-0"];
  const traces = [
    {
      x: band.map(([time]) => time && plain(time)),
      y: band.map(([, value]) => value),
      mode: "lines",
      fill: "toself",
      fillcolor: `${colour}33`,
      line: { width: 1, color: `${colour}55` },
      hoverinfo: "skip",
    },
    { x: line.map(p => p && plain(p.time)), y: line.map(p => p?.mean), mode: "lines", line: { width: 1.6, color: colour }, hovertemplate },
    { x: lone.map(p => plain(p.time)), y: lone.map(p => p.mean), mode: "markers", marker: { size: 5, color: colour }, hovertemplate },
  ];
  const empty = { text: "Nothing was measured in this time", showarrow: false, xref: "paper", yref: "paper", x: 0.5, y: 0.5 };
  const layout = {
    hovermode: "x",
    hoverdistance: -1,
    xaxis: { range: [plain(from), plain(to)] },
    yaxis: { rangemode: points.every(p => p.min >= 0) ? "tozero" : "normal", visible: points.length > 0 },
    annotations: points.length ? [] : [empty],
  };
  return { traces, layout };
}

/**
 * Plots a telemetry channel: its mean as a line, and its extremes as a band. The data does not pass through .NET, which would be slow.
 * @param {HTMLElement} element
 * @param {string} url
 * @param {Owner} owner Is told of a click, and of a stretch that is dragged over.
 * @returns {Promise<boolean>} Whether it could be drawn.
 */
export async function plotTelemetry(element, url, owner) {
  const isNew = !drawings.has(element);
  try {
    const [series] = await Promise.all([fetchJson(url), library()]);
    await draw(element, tones => describeSeries(series, tones));
  } catch {
    return false;
  }

  if (isNew && drawings.has(element)) {
    const plot = /** @type {Plot} */ (element);
    plot.on("plotly_click", ({ points }) => owner.invokeMethodAsync("Clicked", zoned(points[0].x)));
    plot.on("plotly_relayout", change => {
      if (change["xaxis.range[0]"]) owner.invokeMethodAsync("Zoomed", zoned(change["xaxis.range[0]"]), zoned(change["xaxis.range[1]"]));
    });
  }
  return true;
}

/** @param {SkyChart} sky @param {Exposure[]} exposures @param {string | null} now @param {Record<string, string>} tones */
function describeSky({ minAltitudeDeg, moments, fields }, exposures, now, tones) {
  const x = moments.map(moment => plain(moment.time));
  const times = moments.map(moment => Date.parse(moment.time));

  /** @param {number[]} values One for each moment. @param {string} time */
  const between = (values, time) => {
    const place = Math.max(0, Math.min(times.length - 1.001, (Date.parse(time) - times[0]) / (times[1] - times[0])));
    const index = Math.floor(place);
    return values[index] + (values[index + 1] - values[index]) * (place - index);
  };

  const fieldTraces = fields.flatMap(({ fieldId, name, altitudesDeg }, index) => {
    const color = tones[`series-${[0, 2, 3][index % 3]}`];
    const dash = ["solid", "dash", "dashdot", "longdash"][Math.floor(index / 3) % 4];
    const ends = exposures.filter(one => one.fieldId === fieldId).flatMap(one => [one.from, one.to, null]);
    const exposed = { x: ends.map(time => time && plain(time)), y: ends.map(time => time && between(altitudesDeg, time)) };
    return [
      { x, y: altitudesDeg, name: escaped(name), mode: "lines", line: { color, dash, width: 1.3 }, hovertemplate: "%{y:.0f}°" },
      { ...exposed, mode: "lines", line: { color, width: 7 }, showlegend: false, hoverinfo: "skip" },
    ];
  });
  const moon = {
    x,
    y: moments.map(moment => moment.moonAltitudeDeg),
    name: `Moon, ${Math.round(moments[moments.length >> 1].moonLitPercent)}% lit`,
    mode: "lines",
    line: { color: tones.text, dash: "dot", width: 1.5 },
    hovertemplate: "%{y:.0f}°",
  };

  const tall = { xref: "x", yref: "paper", y0: 0, y1: 1 };
  const starts = moments.flatMap((moment, index) => (moment.twilight === moments[index - 1]?.twilight ? [] : [index]));
  const twilights = starts.map((start, order) => ({
    ...tall,
    type: "rect",
    x0: x[start],
    x1: x[starts[order + 1] ?? x.length - 1],
    fillcolor: tones.warn,
    opacity: TWILIGHT_OPACITY[/** @type {keyof TWILIGHT_OPACITY} */ (moments[start].twilight)] ?? 0,
    line: { width: 0 },
    layer: "below",
  }));
  const wide = { xref: "paper", x0: 0, x1: 1 };
  const limit = { ...wide, type: "line", y0: minAltitudeDeg, y1: minAltitudeDeg, line: { color: tones.faint, width: 1 } };
  const present = now ? [{ ...tall, type: "line", x0: plain(now), x1: plain(now), line: { color: tones.text, width: 1.5 } }] : [];
  const layout = {
    hovermode: "x unified",
    showlegend: true,
    legend: { orientation: "h", yref: "container", y: 0, yanchor: "bottom" },
    shapes: [...twilights, limit, ...present],
    xaxis: { range: [x[0], x[x.length - 1]], fixedrange: true, hoverformat: "%H:%M UTC" },
    yaxis: { range: [0, 90], dtick: 30, ticksuffix: "°" },
  };
  return { traces: [...fieldTraces, moon], layout };
}

/** The last sky that was fetched, as only the present moves while a night runs. @type {{url: string, sky: SkyChart} | undefined} */
let lastSky;

/**
 * Plots fields' and the Moon's altitudes over the twilights.
 * @param {HTMLElement} element
 * @param {string} url
 * @param {Exposure[]} exposures
 * @param {string | null} now
 * @returns {Promise<boolean>} Whether it could be drawn.
 */
export async function plotSky(element, url, exposures, now) {
  try {
    const sky = lastSky?.url === url ? lastSky.sky : await fetchJson(url);
    lastSky = { url, sky };
    await draw(element, tones => describeSky(sky, exposures, now, tones));
    return true;
  } catch {
    return false;
  }
}

new MutationObserver(() => drawings.forEach(again => void again())).observe(document.documentElement, { attributeFilter: ["data-theme"] });
