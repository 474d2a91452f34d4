// @ts-check
import { Recording } from "./recording.js";
import { circle, fill, line, stroke } from "./shapes.js";
import { colours } from "./theme.js";
import { Viewport } from "./viewport.js";

/**
 * @typedef {{version: number, robotIds: string[], states: string[], channels: string[], details: any}} Scene As the server sends it.
 * @typedef {{label: string, sign: string, tone: string, count?: number}} LegendEntry `tone` names a colour of app.css.
 * @typedef {{id: string, state: string, facts: [string, string][]}} RobotFacts
 * @typedef {{label: string, level: string | null, x: number, y: number}} Mark A numbered pin, such as that of a site's finding.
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
 * @property {any} site What a tool has made of the scene's site, to be drawn in its place.
 * @property {(words: string, x: number, y: number, colour: string, halo?: string) => void} text Upright, centred, at a fixed size.
 *
 * @typedef {object} Painter A kind's drawing of one scene, made by `painterFor(details, previous, level)` in kinds/NAME.js.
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
 * @property {Levels} [levels] Of a scene that has them.
 *
 * @typedef {object} Levels A painter draws one, and gives robots on the others no `place`.
 * @property {string[]} ids From the lowest.
 * @property {string | undefined} shown
 * @property {(robots: Robots, robot: number) => string | undefined} of
 *
 * @typedef {object} Tool Takes the pointer and the keys, as the site editor does. Its first four are as a viewport's listener's.
 * @property {(point: number[]) => boolean} pressed
 * @property {(point: number[] | null) => void} moved
 * @property {(travelled: boolean) => void} released
 * @property {(point: number[], shifted: boolean) => void} clicked
 * @property {(event: KeyboardEvent) => boolean} keyed True takes the key from the view and from the page's shortcuts.
 * @property {() => void} levelChanged
 * @property {(paint: Paint) => void} draw Over the painter's drawing.
 * @property {any} site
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
 * @param {{invokeMethodAsync: (name: string, argument: unknown) => Promise<void>}} owner
 */
export async function createStage(canvas, kind, owner) {
  return new Stage(canvas, (await import(`./kinds/${kind}.js`)).painterFor, owner);
}

/** Draws frames, or a previewed plan, with a kind's painter. It draws only when something has changed. */
export class Stage {
  /** @type {Tool | null} */ tool = null;
  /** @type {Scene | null} */ #scene = null;
  /** @type {Painter | null} */ #painter = null;
  /** @type {Robots | null} */ #robots = null;
  /** @type {string | null} */ #selectedId = null;
  /** @type {any} */ #sketch = null;
  /** @type {Robots | null} */ #planned = null;
  /** @type {Recording | null} */ #recording = null;
  /** @type {Mark[]} */ #marks = [];
  /** @type {any} */ #details = null;
  /** @type {string | null} */ #wantedLevel = null;
  /** @type {string | undefined} Where the chosen robot was last seen. The view follows it from one level to the next. */ #followedLevel;
  #reportedLevels = "[]";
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
   * @param {(details: any, previous: Painter | null, level: string | null) => Painter} painterFor
   * @param {Parameters<typeof createStage>[2]} owner
   */
  constructor(canvas, painterFor, owner) {
    this.canvas = canvas;
    this.painterFor = painterFor;
    this.owner = owner;
    // Before the viewport's, so that a tool has the first say.
    canvas.addEventListener("keydown", event => this.#key(event), { signal: this.#ending.signal });
    this.viewport = new Viewport(
      canvas,
      {
        changed: () => this.#invalidate(),
        clicked: ([x, y], shifted) => (this.tool ? this.tool.clicked([x, y], shifted) : this.#report(x, y, this.#robotAt(x, y))),
        pressed: point => this.tool?.pressed(point) ?? false,
        moved: point => this.tool?.moved(point),
        released: travelled => this.tool?.released(travelled),
        dragged: (dx, dy) => {
          this.#painter?.drag?.(dx, dy);
          return Boolean(this.#painter?.drag);
        },
      },
      this.#ending.signal,
    );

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
    this.#followedLevel = undefined;
    this.#invalidate();
  }

  /** The one that is shown, in a scene that has levels. */
  get level() {
    return this.#painter?.levels?.shown;
  }

  /** @param {string | null} level Null, or one that the scene does not have, shows the first. */
  showLevel(level) {
    if (level === this.#wantedLevel) return;
    this.#wantedLevel = level;
    if (this.#details) this.#use(this.#details);
    this.tool?.levelChanged();
  }

  /**
   * Brings a point into view, with about `span` units around it.
   * @param {string | null | undefined} level
   * @param {number[]} point
   * @param {number} span
   */
  look(level, [x, y], span) {
    this.#goTo(level);
    this.viewport.focus(x, y, span);
  }

  /** @param {Mark[]} marks */
  mark(marks) {
    this.#marks = marks;
    this.#invalidate();
  }

  redraw() {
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
    const painter = this.painterFor(details, this.#painter, this.#wantedLevel);
    this.#details = details;
    this.#painter = painter;
    this.viewport.bounds = painter.bounds;
    this.#invalidate();
    return painter;
  }

  /** @param {number} x @param {number} y @param {number} robot */
  #report(x, y, robot) {
    const reach = LEAST_CLICK_REACH_PX / (this.viewport.scale || 1);
    this.owner.invokeMethodAsync("Clicked", { x, y, robotId: this.#scene?.robotIds[robot] ?? null, level: this.level ?? null, reach });
  }

  /** @param {string | null | undefined} level */
  #goTo(level) {
    if (!level || level === this.level) return;
    this.showLevel(level);
    this.owner.invokeMethodAsync("LevelChosen", level);
  }

  /** Tells the switch of levels who is on which, when that changes. @param {Levels | undefined} levels @param {Robots} robots */
  #reportLevels(levels, robots) {
    const ids = levels && levels.ids.length > 1 ? levels.ids : [];
    const report = ids.map(id => ({
      id,
      isShown: id === this.level,
      robotIds: this.#scene?.robotIds.filter((_, robot) => levels?.of(robots, robot) === id),
      marks: this.#marks.filter(mark => mark.level === id).length,
    }));
    if (JSON.stringify(report) !== this.#reportedLevels) this.owner.invokeMethodAsync("LevelsChanged", report);
    this.#reportedLevels = JSON.stringify(report);
  }

  /** @param {Robots} robots */
  #followSelected(robots) {
    const level = this.#selected < 0 ? undefined : this.#painter?.levels?.of(robots, this.#selected);
    if (level !== this.#followedLevel) this.#goTo(level);
    this.#followedLevel = level;
  }

  /** @param {Paint} paint */
  #drawMarks(paint) {
    for (const { label, x, y } of this.#marks.filter(mark => (mark.level ?? this.level) === this.level)) {
      const headY = y + 19 * paint.px;
      stroke(paint, "warn", 1.5, path =>
        line(path, [
          [x, y],
          [x, headY],
        ]),
      );
      fill(paint, "warn", path => circle(path, x, headY, 9 * paint.px));
      paint.text(label, x, headY, paint.colours.canvas);
    }
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const ids = this.#painter?.levels?.ids ?? [];
    const storeys = { PageUp: 1, PageDown: -1 }[event.key];
    if (storeys && ids.length > 1) this.#goTo(ids[ids.indexOf(this.level ?? "") + storeys]);
    else if (!this.tool?.keyed(event)) return this.#step(event.key);
    event.preventDefault();
    event.stopImmediatePropagation();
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
      if (!this.#ending.signal.aborted) this.#draw();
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
    if (this.#robots) this.#followSelected(this.#robots);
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
    const text = (label, x, y, colour, halo) => {
      if (small) return;
      context.save();
      context.transform(px, 0, 0, -px, x, y);
      Object.assign(context, { fillStyle: colour, font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
      if (halo) {
        Object.assign(context, { strokeStyle: halo, lineWidth: 4, lineJoin: "round" });
        context.setLineDash([]);
        context.strokeText(label, 0, 0);
      }
      context.fillText(label, 0, 0);
      context.restore();
    };
    const { visible } = viewport;
    const paint = {
      context,
      colours: this.#colours,
      px,
      visible,
      selected: this.#selected,
      small,
      sketch: this.#sketch,
      site: this.tool?.site,
      text,
    };
    painter.draw(paint, robots);
    if (this.#planned) this.#drawPlanned(paint, painter, robots, this.#planned);
    this.tool?.draw(paint);
    this.#drawMarks(paint);
    this.#reportLevels(painter.levels, robots);
    canvas.dataset.drawMs = (performance.now() - beganMs).toFixed(2);
  }
}
