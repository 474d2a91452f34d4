// @ts-check
import { Recording } from "./recording.js";
import { circle, stroke } from "./shapes.js";
import { colours } from "./theme.js";
import { Viewport } from "./viewport.js";

/**
 * @typedef {{version: number, robotIds: string[], states: string[], channels: string[], details: any}} Scene As the server sends it.
 * @typedef {{label: string, sign: string, tone: string, count?: number}} LegendEntry `tone` names a colour of app.css.
 * @typedef {{id: string, state: string, facts: [string, string][]}} RobotFacts
 *
 * @typedef {object} Robots Every robot at one instant.
 * @property {number} count
 * @property {number} timeS The robots' clock, or the time in a previewed plan.
 * @property {(robot: number) => string} state
 * @property {(robot: number, channel: number) => number} value NaN where it is unknown.
 *
 * @typedef {object} Paint What a painter draws with. The context is in the scene's units, with y up.
 * @property {CanvasRenderingContext2D} context
 * @property {Record<string, string>} colours
 * @property {number} px One CSS pixel, in the scene's units.
 * @property {import("./viewport.js").Bounds} visible
 * @property {number} selected The chosen robot, or -1.
 * @property {boolean} small A thumbnail, in which labels, keys and insets would hide what they are about.
 * @property {any} sketch Whatever the kind's panel has asked to have drawn, such as a task being made.
 * @property {(words: string, x: number, y: number, colour: string) => void} text Upright, centred, at a fixed size.
 *
 * @typedef {object} Painter A kind's drawing of one scene, made by `painterFor(details, previous)` in kinds/NAME.js.
 * @property {import("./viewport.js").Bounds} bounds
 * @property {number} robotSize How near a click must be to choose a robot.
 * @property {Record<string, [sign: string, tone: string]>} states How each state is marked in the legend.
 * @property {number[]} smooth The channels that glide from one frame to the next.
 * @property {number[]} [angles] Those of them that are headings, in degrees.
 * @property {(paint: Paint, robots: Robots) => void} draw
 * @property {(robots: Robots, robot: number) => [number, number]} place
 * @property {(robots: Robots, robot: number) => [string, string][]} facts For the inspector.
 * @property {string} [unit] Of the scene's lengths, if it is not mm.
 * @property {() => LegendEntry[]} [legend] Beside the states.
 * @property {(timeS: number) => Robots} [planned] Where a previewed plan has the robots.
 * @property {(dxPx: number, dyPx: number) => void} [drag] Takes drags in place of panning.
 */

/** Frames further apart than this are shown as they come, with no glide. */
const LONGEST_GLIDE_MS = 600;

/** Beyond this many robots, one that is chosen by its id is too small to see without zooming. */
const CROWD = 400;

/** A move of less than a robot's size divided by this is too small to see, and is not worth the frames of a glide. */
const STEPS_PER_ROBOT_SIZE = 500;

/** Nor is a turn of less than this. A camera's noise in the heading of a robot at rest is well below it. */
const LEAST_TURN_DEG = 1;

/** However small the robots are drawn, a click this near one chooses it. */
const LEAST_CLICK_REACH_PX = 12;

/** A picture that is less tall than this is small. */
const LEAST_LABELLED_PX = 300;

/** For someone who has asked their system for less motion, each frame is shown as it comes. */
const lessMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** "onTarget" becomes "On target". @param {string} name */
export const words = name => name.replace(/[A-Z]/g, capital => ` ${capital.toLowerCase()}`).replace(/^./, first => first.toUpperCase());

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} kind
 * @param {{invokeMethodAsync: (name: string, argument: object) => Promise<void>}} owner
 */
export async function createStage(canvas, kind, owner) {
  return new Stage(canvas, (await import(`./kinds/${kind}.js`)).painterFor, owner);
}

/** Draws frames, or a previewed plan, with a kind's painter. It draws only when something has changed. */
class Stage {
  /** @type {Scene | null} */ #scene = null;
  /** @type {Painter | null} */ #painter = null;
  /** @type {Robots | null} */ #robots = null;
  /** @type {string | null} */ #selectedId = null;
  /** @type {any} */ #sketch = null;
  /** @type {Robots | null} */ #planned = null;
  /** @type {Recording | null} */ #recording = null;
  #from = new Float32Array();
  #to = new Float32Array();
  #shown = new Float32Array();
  #arrivedMs = 0;
  #glideMs = 0;
  #requested = false;
  #seeking = false;
  #colours = colours();
  #ending = new AbortController();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(details: any, previous: Painter | null) => Painter} painterFor
   * @param {Parameters<typeof createStage>[2]} owner
   */
  constructor(canvas, painterFor, owner) {
    this.canvas = canvas;
    this.painterFor = painterFor;
    this.owner = owner;
    this.viewport = new Viewport(
      canvas,
      {
        changed: () => this.#invalidate(),
        clicked: (x, y) => this.#report(x, y, this.#robotAt(x, y)),
        dragged: (dx, dy) => {
          this.#painter?.drag?.(dx, dy);
          return Boolean(this.#painter?.drag);
        },
      },
      this.#ending.signal,
    );
    canvas.addEventListener("keydown", event => this.#step(event.key), { signal: this.#ending.signal });

    this.resized = new ResizeObserver(() => this.#invalidate());
    this.resized.observe(canvas);
    this.themed = new MutationObserver(() => {
      this.#colours = colours();
      this.#invalidate();
    });
    this.themed.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  }

  /**
   * Fetches the scene here, as a large plan would be slow to pass through .NET.
   * @param {string} url
   * @returns {Promise<number>} Its version, or 0.
   */
  async loadScene(url) {
    const scene = await fetch(url)
      .then(response => (response.ok ? response.json() : null))
      .catch(() => null);
    if (scene) this.showScene(scene);
    return scene?.version ?? 0;
  }

  /** @param {Scene} scene */
  showScene(scene) {
    if (scene.robotIds.length !== this.#scene?.robotIds.length) this.#robots = null;
    this.#scene = scene;
    this.#use(scene.details);
  }

  /** @param {Uint8Array} bytes A frame's data. @param {number} timeS @param {number | null} [planS] */
  showFrame(bytes, timeS, planS, mayGlide = true) {
    const scene = this.#scene;
    const rows = new Float32Array(bytes.slice().buffer);
    const nowMs = performance.now();
    const stride = (scene?.channels.length ?? 0) + 1;
    if (!scene || rows.length !== scene.robotIds.length * stride) return;

    const followsClosely = rows.length === this.#shown.length && nowMs - this.#arrivedMs < LONGEST_GLIDE_MS;
    const glides = mayGlide && followsClosely && !lessMotion.matches && this.#movesVisibly(rows, stride);
    this.#glideMs = glides ? nowMs - this.#arrivedMs : 0;
    this.#from = this.#shown;
    this.#to = rows;
    this.#shown = rows.slice();
    this.#arrivedMs = nowMs;
    this.#robots = {
      count: scene.robotIds.length,
      timeS,
      state: robot => scene.states[rows[robot * stride]],
      value: (robot, channel) => this.#shown[robot * stride + 1 + channel],
    };
    // A live view glides a frame behind, so only a replay can show the plan beside the robots truly.
    this.#planned = mayGlide || typeof planS !== "number" ? null : (this.#painter?.planned?.(planS) ?? null);
    this.#invalidate();
  }

  /** Shows a recorded moment. @param {string} url @param {number} timeMs */
  replay(url, timeMs) {
    this.#recording ??= new Recording(url);
    return this.#recording.show(this, timeMs);
  }

  get scene() {
    return this.#scene;
  }

  /** @param {string} json A scene's details, with a plan. @returns {LegendEntry[]} */
  showPlan(json) {
    return this.#use(JSON.parse(json)).legend?.() ?? [];
  }

  /** @param {number} timeS */
  seek(timeS) {
    this.#robots = this.#painter?.planned?.(timeS) ?? null;
    this.#invalidate();
  }

  /** @param {string | null} robotId */
  select(robotId) {
    if (robotId === this.#selectedId) return;
    this.#selectedId = robotId;
    this.#seeking = true;
    this.#invalidate();
  }

  /** @param {any} sketch Passed to the painter. */
  sketch(sketch) {
    this.#sketch = sketch;
    this.#invalidate();
  }

  /** @returns {{legend: LegendEntry[], selected: RobotFacts | null}} */
  summary() {
    const scene = this.#scene;
    const painter = this.#painter;
    const robots = this.#robots;
    const chosen = this.#selected;
    if (!scene || !painter || !robots) return { legend: [], selected: null };
    const counts = new Map(Object.keys(painter.states).map(state => [state, 0]));
    for (let robot = 0; robot < robots.count; robot++) counts.set(robots.state(robot), (counts.get(robots.state(robot)) ?? 0) + 1);
    const states = [...counts]
      .filter(([, count]) => count > 0)
      .map(([state, count]) => ({
        label: words(state),
        sign: painter.states[state]?.[0] ?? "○",
        tone: painter.states[state]?.[1] ?? "quiet",
        count,
      }));
    return {
      legend: [
        ...states,
        ...(this.#planned ? [{ label: "Where the plan has it", sign: "∘", tone: "series-2" }] : []),
        ...(painter.legend?.() ?? []),
      ],
      selected:
        chosen < 0
          ? null
          : {
              id: scene.robotIds[chosen],
              state: robots.state(chosen),
              facts: [...painter.facts(robots, chosen), ...this.#offPlan(chosen)],
            },
    };
  }

  /** @param {number} factor */
  zoom(factor) {
    this.viewport.zoom(factor);
  }

  fit() {
    this.viewport.fit();
  }

  isInSight() {
    const { top, bottom } = this.canvas.getBoundingClientRect();
    return !document.hidden && bottom > 0 && top < innerHeight;
  }

  dispose() {
    this.#ending.abort();
    this.resized.disconnect();
    this.themed.disconnect();
  }

  get #selected() {
    return this.#scene?.robotIds.indexOf(this.#selectedId ?? "") ?? -1;
  }

  /** @param {Float32Array} rows A new frame. @param {number} stride */
  #movesVisibly(rows, stride) {
    const painter = this.#painter;
    if (!painter) return false;
    const leastMove = painter.robotSize / STEPS_PER_ROBOT_SIZE;
    return rows.some((value, at) => {
      const channel = (at % stride) - 1;
      const change = Math.abs(value - this.#shown[at]);
      if (painter.angles?.includes(channel)) return Math.min(change, Math.abs(360 - change)) > LEAST_TURN_DEG;
      return painter.smooth.includes(channel) && change > leastMove;
    });
  }

  /** @param {number} robot @returns {[string, string][]} */
  #offPlan(robot) {
    if (!this.#painter || !this.#robots || !this.#planned) return [];
    const [x, y] = this.#painter.place(this.#robots, robot);
    const [planX, planY] = this.#painter.place(this.#planned, robot);
    const distance = Math.hypot(x - planX, y - planY);
    return Number.isFinite(distance) ? [["From the plan", `${distance.toFixed(3)} ${this.#painter.unit ?? "mm"}`]] : [];
  }

  /**
   * Joins each robot to where the plan has it.
   * @param {Paint} paint
   * @param {Painter} painter
   * @param {Robots} robots
   * @param {Robots} planned
   */
  #drawPlanned(paint, painter, robots, planned) {
    stroke(paint, "series-2", 1.5, path => {
      for (let robot = 0; robot < robots.count; robot++) {
        const [planX, planY] = painter.place(planned, robot);
        circle(path, planX, planY, Math.min(3 * paint.px, painter.robotSize / 4));
        path.moveTo(planX, planY);
        path.lineTo(...painter.place(robots, robot));
      }
    });
  }

  /** @param {any} details */
  #use(details) {
    const painter = this.painterFor(details, this.#painter);
    this.#painter = painter;
    this.viewport.bounds = painter.bounds;
    this.#invalidate();
    return painter;
  }

  /** @param {number} x @param {number} y @param {number} robot */
  #report(x, y, robot) {
    this.owner.invokeMethodAsync("Clicked", { x, y, robotId: this.#scene?.robotIds[robot] ?? null });
  }

  /** @param {string} key */
  #step(key) {
    const count = this.#scene?.robotIds.length ?? 0;
    const by = { n: 1, p: -1 }[key.toLowerCase()];
    if (by && count) this.#report(0, 0, (Math.max(this.#selected, by < 0 ? 0 : -1) + by + count) % count);
  }

  /** @param {number} x @param {number} y */
  #robotAt(x, y) {
    let nearest = -1;
    let reach = Math.max(this.#painter?.robotSize ?? 0, LEAST_CLICK_REACH_PX / this.viewport.scale);
    for (let robot = 0; this.#painter && this.#robots && robot < this.#robots.count; robot++) {
      const [robotX, robotY] = this.#painter.place(this.#robots, robot);
      const distance = Math.hypot(robotX - x, robotY - y);
      if (distance < reach) {
        nearest = robot;
        reach = distance;
      }
    }
    return nearest;
  }

  #invalidate() {
    if (this.#requested || this.#ending.signal.aborted) return;
    this.#requested = true;
    requestAnimationFrame(() => {
      this.#requested = false;
      this.#draw();
    });
  }

  /** Moves the shown rows towards the newest frame. A value that was unknown is never glided from. */
  #glide() {
    const share = this.#glideMs > 0 ? Math.min(1, (performance.now() - this.#arrivedMs) / this.#glideMs) : 1;
    const stride = (this.#scene?.channels.length ?? 0) + 1;
    for (const channel of this.#glideMs > 0 ? (this.#painter?.smooth ?? []) : []) {
      for (let at = 1 + channel; at < this.#to.length; at += stride)
        this.#shown[at] = Number.isNaN(this.#from[at]) ? this.#to[at] : this.#from[at] + (this.#to[at] - this.#from[at]) * share;
    }
    if (share < 1) this.#invalidate();
  }

  #draw() {
    const { canvas, viewport } = this;
    const context = canvas.getContext("2d");
    const painter = this.#painter;
    const robots = this.#robots;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (!context || !painter || !robots || width === 0 || height === 0) return;

    const beganMs = performance.now();
    this.#glide();
    if (this.#seeking && this.#selected >= 0 && robots.count > CROWD) {
      const [x, y] = painter.place(robots, this.#selected);
      if (Number.isFinite(x) && viewport.magnification < 2) viewport.focus(x, y, 16 * painter.robotSize);
    }
    this.#seeking = false;

    context.resetTransform();
    context.clearRect(0, 0, width, height);
    viewport.apply(context);
    const px = 1 / viewport.scale;
    const small = canvas.clientHeight < LEAST_LABELLED_PX;
    /** @type {Paint["text"]} */
    const text = (label, x, y, colour) => {
      if (small) return;
      context.save();
      context.transform(px, 0, 0, -px, x, y);
      Object.assign(context, { fillStyle: colour, font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
      context.fillText(label, 0, 0);
      context.restore();
    };
    const { visible } = viewport;
    const paint = { context, colours: this.#colours, px, visible, selected: this.#selected, small, sketch: this.#sketch, text };
    painter.draw(paint, robots);
    if (this.#planned) this.#drawPlanned(paint, painter, robots, this.#planned);
    canvas.dataset.drawMs = (performance.now() - beganMs).toFixed(2);
  }
}
