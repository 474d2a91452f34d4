// @ts-check
import { anglesOf, degreesBetween, SkyView, towards } from "./sky-view.js";
import { colours } from "./theme.js";
import { Viewport } from "./viewport.js";

/** @typedef {{raDeg: number, decDeg: number, widthDeg: number, heightDeg: number, targets: number, completed: number}} Bin */
/** @typedef {{id: string, raDeg: number, decDeg: number, state: string}} Target */
/** @typedef {{bins: Bin[], targets: Target[]}} SkyPart */
/** @typedef {{invokeMethodAsync: (name: string, ...args: unknown[]) => Promise<unknown>}} Page */
/** @typedef {CanvasRenderingContext2D} Context */

/** What is in view is fetched once the view has been still for this long. */
const SETTLE_MS = 200;
const PICK_PX = 12;
const GRID_STEPS_DEG = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30];

/** The angle from the centre beyond which the view is too stretched to draw a box in. */
const FAR_SIDE_DEG = 172;

/** @param {HTMLCanvasElement} canvas @param {string} url @param {Page} page */
export const open = (canvas, url, page) => new SkyMap(canvas, url, page);

/** A programme on the sky, from its whole footprint down to single targets. */
class SkyMap {
  /** @param {HTMLCanvasElement} canvas @param {string} url @param {Page} page */
  constructor(canvas, url, page) {
    this.canvas = canvas;
    this.url = url;
    this.page = page;
    this.closing = new AbortController();
    /** @type {SkyView | undefined} */
    this.sky = undefined;
    /** @type {SkyPart} The whole programme. */
    this.whole = { bins: [], targets: [] };
    /** @type {SkyPart} What is drawn: the whole, or the part in view. */
    this.part = this.whole;
    /** @type {number[][]} */
    this.likely = [];
    /** @type {string | null} */
    this.targetId = null;
    this.version = -1;
    this.requests = 0;
    this.timer = 0;
    this.frame = 0;

    // The viewport as of the frame that is being drawn.
    this.left = 0;
    this.top = 0;
    this.scale = 1;
    /** @type {import("./viewport.js").Listener} */
    const listener = {
      changed: () => this.#moved(),
      clicked: ([x, y]) => this.#pick(x, y),
      dragged: () => false,
      pressed: () => false,
      moved: () => {},
      released: () => {},
    };
    this.viewport = new Viewport(canvas, listener, this.closing.signal);
    this.resizing = new ResizeObserver(() => (this.sky ? this.#moved() : undefined));
    this.resizing.observe(canvas);
    this.theming = new MutationObserver(() => this.#drawSoon());
    this.theming.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  }

  /** @param {number} version Of the programme. @param {number[][]} likely Centres of fields. @param {string | null} targetId */
  show(version, likely, targetId) {
    this.likely = likely;
    this.targetId = targetId;
    this.#drawSoon();
    if (version !== this.version) this.#load(version);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.viewport.zoom(factor);
  }

  fit() {
    this.viewport.fit();
  }

  close() {
    this.closing.abort();
    this.resizing.disconnect();
    this.theming.disconnect();
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
  }

  #moved() {
    this.#drawSoon();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.#load(this.version), SETTLE_MS);
  }

  /** @param {string} query @returns {Promise<SkyPart>} */
  async #fetch(query) {
    const response = await fetch(this.url + query, { signal: this.closing.signal });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  /** @param {number} version */
  async #load(version) {
    const request = ++this.requests;
    let succeeded = true;
    try {
      if (version !== this.version || !this.sky) {
        this.version = version;
        this.whole = await this.#fetch("");
        if (!this.sky) this.#frameWhole();
      }

      const { raDeg, decDeg, radiusDeg } = this.#inView();
      const isWholeEnough = this.whole.bins.length === 0 || this.viewport.magnification < 1.5;
      const part = isWholeEnough ? this.whole : await this.#fetch(`?raDeg=${raDeg}&decDeg=${decDeg}&radiusDeg=${radiusDeg}`);
      if (request === this.requests) this.part = part;
    } catch {
      succeeded = false;
    }

    if (this.closing.signal.aborted) return;
    this.#drawSoon();
    await this.page.invokeMethodAsync("Loaded", succeeded, this.part.bins.length === 0);
  }

  /** Centres the view on the programme, and fits it. */
  #frameWhole() {
    const places = [...this.whole.bins, ...this.whole.targets];
    /** @type {import("./sky-view.js").Vector} */
    const sum = [0, 0, 1e-9];
    for (const place of places) towards(place.raDeg, place.decDeg).forEach((part, axis) => (sum[axis] += part));
    const sky = new SkyView(...anglesOf(sum));
    const marginDeg = Math.max(0.1, this.whole.bins[0]?.heightDeg ?? 0);
    const bounds = { minX: 0, minY: 0, maxX: 0, maxY: 0 };
    for (const [x, y] of places.map(place => sky.project(place.raDeg, place.decDeg))) {
      bounds.minX = Math.min(bounds.minX, x - marginDeg);
      bounds.maxX = Math.max(bounds.maxX, x + marginDeg);
      bounds.minY = Math.min(bounds.minY, y - marginDeg);
      bounds.maxY = Math.max(bounds.maxY, y + marginDeg);
    }

    this.sky = sky;
    if (places.length > 0) this.viewport.bounds = bounds;
  }

  /** A circle of the sky that holds all that the canvas shows. */
  #inView() {
    const sky = this.sky ?? new SkyView(0, 0);
    const { minX, minY, maxX, maxY } = this.viewport.visible;
    const middle = sky.directionAt((minX + maxX) / 2, (minY + maxY) / 2);
    const corners = [minX, maxX].flatMap(x => [minY, maxY].map(y => degreesBetween(middle, sky.directionAt(x, y))));
    const [raDeg, decDeg] = anglesOf(middle);
    return { raDeg, decDeg, radiusDeg: Math.max(0.001, ...corners) };
  }

  /** A target near a click is shown; a bin is zoomed into. @param {number} x @param {number} y */
  #pick(x, y) {
    if (this.part.bins.length > 0) {
      const { minY, maxY } = this.viewport.visible;
      this.viewport.focus(x, y, (maxY - minY) / 3);
      return;
    }

    let nearest = { id: "", distance: PICK_PX / this.viewport.scale };
    for (const { id, raDeg, decDeg } of this.part.targets) {
      const [targetX, targetY] = this.sky?.project(raDeg, decDeg) ?? [0, 0];
      const distance = Math.hypot(targetX - x, targetY - y);
      if (distance < nearest.distance) nearest = { id, distance };
    }

    if (nearest.id) this.page.invokeMethodAsync("Picked", nearest.id);
  }

  #drawSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.#draw());
  }

  /** In CSS pixels. @param {number} raDeg @param {number} decDeg @returns {[number, number]} */
  #at(raDeg, decDeg) {
    const [x, y] = this.sky?.project(raDeg, decDeg) ?? [0, 0];
    return [(x - this.left) * this.scale, (this.top - y) * this.scale];
  }

  #draw() {
    const { canvas } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const context = canvas.getContext("2d");
    if (!context || !this.sky || canvas.width === 0) return;

    [this.left, this.top] = this.viewport.toScene(0, 0);
    this.scale = this.viewport.scale;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = "11px system-ui, sans-serif";
    const tones = colours();
    for (const bin of this.part.bins) this.#drawBin(context, tones, bin);
    this.#drawGrid(context, tones);
    this.#drawTargets(context, tones);
    this.#drawLikely(context, tones);
  }

  /**
   * A field whose mark would cover an earlier one's shows once the map is zoomed in.
   * @param {Context} context @param {Record<string, string>} tones
   */
  #drawLikely(context, tones) {
    context.fillStyle = tones.warn;
    context.font = "600 12px system-ui, sans-serif";
    const room = context.measureText("+00").width;
    /** @type {number[][]} */
    const numbered = [];
    this.likely.forEach(([raDeg, decDeg], index) => {
      const [x, y] = this.#at(raDeg, decDeg);
      if (numbered.some(([left, top]) => Math.abs(x - left) < room && Math.abs(y - top) < room / 2)) return;
      numbered.push([x, y]);
      context.fillText(`+${index + 1}`, x - 4, y + 4);
    });
  }

  /** @param {Context} context @param {Record<string, string>} tones @param {Bin} bin */
  #drawBin(context, tones, { raDeg, decDeg, widthDeg, heightDeg, targets, completed }) {
    if (!this.sky || degreesBetween(this.sky.centre, towards(raDeg, decDeg)) > FAR_SIDE_DEG) return;

    context.beginPath();
    for (const [east, north] of [[-1, -1], [0, -1], [1, -1], [1, 1], [0, 1], [-1, 1]])
      context.lineTo(...this.#at(raDeg + (east * widthDeg) / 2, decDeg + (north * heightDeg) / 2));
    context.fillStyle = tones.line;
    context.fill();
    context.globalAlpha = completed / Math.max(1, targets);
    context.fillStyle = tones.good;
    context.fill();
    context.globalAlpha = 1;
  }

  /** Lines of right ascension and declination. @param {Context} context @param {Record<string, string>} tones */
  #drawGrid(context, tones) {
    const { raDeg, decDeg, radiusDeg } = this.#inView();
    const stepFor = (/** @type {number} */ spanDeg) => GRID_STEPS_DEG.find(step => step >= spanDeg / 4) ?? 30;
    const holdsPole = Math.abs(decDeg) + radiusDeg >= 90;
    const halfWidthDeg = holdsPole ? 180 : Math.min(180, radiusDeg / Math.cos((Math.PI / 180) * (Math.abs(decDeg) + radiusDeg / 2)));
    const [southDeg, northDeg] = [Math.max(-90, decDeg - radiusDeg), Math.min(90, decDeg + radiusDeg)];
    const [raStep, decStep] = [stepFor(halfWidthDeg), stepFor(radiusDeg)];
    context.strokeStyle = tones.faint;
    context.fillStyle = tones.muted;
    for (let ra = Math.ceil((raDeg - halfWidthDeg) / raStep) * raStep; ra < raDeg + halfWidthDeg; ra += raStep)
      this.#drawLine(context, share => [ra, southDeg + share * (northDeg - southDeg)], `${+((ra + 720) % 360).toFixed(2)}°`);
    for (let dec = Math.ceil(southDeg / decStep) * decStep; dec < northDeg; dec += decStep)
      this.#drawLine(context, share => [raDeg + (1 - 2 * share) * halfWidthDeg, dec], `${dec > 0 ? "+" : ""}${+dec.toFixed(2)}°`);
  }

  /**
   * It is labelled where it first comes into view.
   * @param {Context} context @param {(share: number) => [number, number]} along @param {string} label
   */
  #drawLine(context, along, label) {
    const STEPS = 200;
    const { clientWidth, clientHeight } = this.canvas;
    const points = Array.from({ length: STEPS + 1 }, (_, step) => this.#at(...along(step / STEPS)));
    context.beginPath();
    points.forEach(([x, y], step) => {
      const leaps = step > 0 && Math.hypot(x - points[step - 1][0], y - points[step - 1][1]) > clientHeight / 4;
      if (leaps) context.moveTo(x, y);
      else context.lineTo(x, y);
    });
    context.globalAlpha = 0.45;
    context.stroke();
    context.globalAlpha = 1;
    const first = points.find(([x, y]) => x > 0 && x < clientWidth - 30 && y > 14 && y < clientHeight);
    if (first) context.fillText(label, first[0] + 3, first[1] - 3);
  }

  /** Each state has a shape as well as a colour. @param {Context} context @param {Record<string, string>} tones */
  #drawTargets(context, tones) {
    const { targets } = this.part;
    const radius = Math.min(4, Math.max(1.5, 0.15 * Math.sqrt((this.canvas.clientWidth * this.canvas.clientHeight) / targets.length)));
    for (const { id, raDeg, decDeg, state } of targets) {
      const [x, y] = this.#at(raDeg, decDeg);
      const tone = { completed: tones.good, begun: tones.busy, waiting: tones.quiet }[state];
      context.strokeStyle = context.fillStyle = tone ?? tones.faint;
      context.beginPath();
      if (tone) {
        context.arc(x, y, radius, 0, 2 * Math.PI);
      } else {
        context.moveTo(x - radius, y - radius);
        context.lineTo(x + radius, y + radius);
        context.moveTo(x - radius, y + radius);
        context.lineTo(x + radius, y - radius);
      }

      context.stroke();
      if (state === "completed") context.fill();
      if (state === "begun") context.fillRect(x - radius * 0.8, y - radius * 0.8, radius * 0.8, radius * 1.6);
      if (id !== this.targetId) continue;
      context.strokeStyle = tones.text;
      context.strokeRect(x - radius - 4, y - radius - 4, 2 * radius + 8, 2 * radius + 8);
    }
  }
}
