// @ts-check

/** @typedef {{minX: number, minY: number, maxX: number, maxY: number}} Bounds In the scene's own units, with y up. */

/**
 * @typedef {object} Listener Its points are in the scene's units.
 * @property {() => void} changed
 * @property {(point: number[], shifted: boolean) => void} clicked
 * @property {(dxPx: number, dyPx: number) => boolean} dragged True takes the drag for itself.
 * @property {(point: number[]) => boolean} pressed True grips something, so that the view stays still until the release.
 * @property {(point: number[] | null) => void} moved Null when the pointer has left.
 * @property {(travelled: boolean) => void} released Ends a grip.
 */

/** A press that travels less than this is a click, and no drag. */
const LONGEST_CLICK_PX = 5;

/** The share of the canvas that a fitted scene fills, so that its edge labels show. */
const FITTED_SHARE = 0.94;

const LEAST_MAGNIFICATION = 0.5;
const MOST_MAGNIFICATION = 400;
const KEY_PAN_PX = 40;
const KEY_ZOOM = 1.3;

/** The part of a scene that a canvas shows. Drag, wheel, pinch and keys change it. */
export class Viewport {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Listener} listener
   * @param {AbortSignal} signal Ends the listening.
   */
  constructor(canvas, listener, signal) {
    this.canvas = canvas;
    this.listener = listener;
    /** @type {Bounds} */
    this.bounds = { minX: -1, minY: -1, maxX: 1, maxY: 1 };
    /** @type {Map<number, {x: number, y: number}>} */
    this.pointers = new Map();
    this.travelPx = 0;
    this.grips = false;
    this.magnification = 1;
    this.offset = { x: 0, y: 0 };

    canvas.addEventListener("pointerdown", event => this.#press(event), { signal });
    canvas.addEventListener("pointermove", event => this.#move(event), { signal });
    canvas.addEventListener("pointerup", event => this.#release(event), { signal });
    canvas.addEventListener("pointercancel", event => this.#cancel(event), { signal });
    canvas.addEventListener("pointerleave", () => listener.moved(null), { signal });
    canvas.addEventListener("keydown", event => this.#key(event), { signal });
    canvas.addEventListener(
      "wheel",
      event => {
        event.preventDefault();
        this.zoom(Math.exp(-event.deltaY / 400), event.offsetX, event.offsetY);
      },
      { signal, passive: false },
    );
  }

  /** CSS pixels for each unit of the scene. */
  get scale() {
    const { minX, minY, maxX, maxY } = this.bounds;
    return FITTED_SHARE * this.magnification * Math.min(this.canvas.clientWidth / (maxX - minX), this.canvas.clientHeight / (maxY - minY));
  }

  /** What the canvas shows now. @returns {Bounds} */
  get visible() {
    const [minX, maxY] = this.toScene(0, 0);
    const [maxX, minY] = this.toScene(this.canvas.clientWidth, this.canvas.clientHeight);
    return { minX, minY, maxX, maxY };
  }

  /** @param {number} xPx @param {number} yPx @returns {[number, number]} */
  toScene(xPx, yPx) {
    const { minX, minY, maxX, maxY } = this.bounds;
    return [
      (minX + maxX) / 2 + this.offset.x + (xPx - this.canvas.clientWidth / 2) / this.scale,
      (minY + maxY) / 2 + this.offset.y - (yPx - this.canvas.clientHeight / 2) / this.scale,
    ];
  }

  /** Makes the context draw in the scene's units. @param {CanvasRenderingContext2D} context */
  apply(context) {
    const [left, top] = this.toScene(0, 0);
    const scale = this.scale * devicePixelRatio;
    context.setTransform(scale, 0, 0, -scale, -left * scale, top * scale);
  }

  fit() {
    this.magnification = 1;
    this.offset = { x: 0, y: 0 };
    this.listener.changed();
  }

  /** Zooms about a point of the canvas, by default its middle. @param {number} factor */
  zoom(factor, xPx = this.canvas.clientWidth / 2, yPx = this.canvas.clientHeight / 2) {
    const [x, y] = this.toScene(xPx, yPx);
    this.magnification = Math.min(MOST_MAGNIFICATION, Math.max(LEAST_MAGNIFICATION, this.magnification * factor));
    const [nowX, nowY] = this.toScene(xPx, yPx);
    this.offset = { x: this.offset.x + x - nowX, y: this.offset.y + y - nowY };
    this.listener.changed();
  }

  /** Puts a point in the middle, with about `span` units around it in view. @param {number} x @param {number} y @param {number} span */
  focus(x, y, span) {
    const { minX, minY, maxX, maxY } = this.bounds;
    this.magnification = Math.max(1, Math.min(maxX - minX, maxY - minY) / span);
    this.offset = { x: x - (minX + maxX) / 2, y: y - (minY + maxY) / 2 };
    this.listener.changed();
  }

  /** Brings a point to the middle if it is out of sight. @param {number} x @param {number} y */
  reveal(x, y) {
    const { minX, minY, maxX, maxY } = this.visible;
    if (x < minX || x > maxX || y < minY || y > maxY)
      this.offset = { x: this.offset.x + x - (minX + maxX) / 2, y: this.offset.y + y - (minY + maxY) / 2 };
    this.listener.changed();
  }

  /** @param {number} dxPx @param {number} dyPx */
  #pan(dxPx, dyPx) {
    if (!this.listener.dragged(dxPx, dyPx)) this.offset = { x: this.offset.x - dxPx / this.scale, y: this.offset.y + dyPx / this.scale };
    this.listener.changed();
  }

  /** @param {PointerEvent} event */
  #press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    this.travelPx = this.pointers.size === 0 ? 0 : Infinity;
    this.pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    if (this.pointers.size === 1) this.grips = this.listener.pressed(this.toScene(event.offsetX, event.offsetY));
    else this.#letGo(false);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const was = this.pointers.get(event.pointerId);
    this.listener.moved(this.toScene(event.offsetX, event.offsetY));
    if (!was) return;
    const now = { x: event.offsetX, y: event.offsetY };
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, now);
    this.travelPx += Math.hypot(now.x - was.x, now.y - was.y);
    if (this.grips) return;
    if (!other) {
      this.#pan(now.x - was.x, now.y - was.y);
      return;
    }

    const spreadPx = Math.hypot(now.x - other.x, now.y - other.y);
    const formerSpreadPx = Math.hypot(was.x - other.x, was.y - other.y);
    this.zoom(spreadPx / Math.max(1, formerSpreadPx), other.x, other.y);
  }

  /** @param {PointerEvent} event */
  #release(event) {
    const travelled = this.travelPx >= LONGEST_CLICK_PX;
    this.#letGo(travelled);
    if (this.pointers.delete(event.pointerId) && !travelled)
      this.listener.clicked(this.toScene(event.offsetX, event.offsetY), event.shiftKey);
  }

  /** @param {PointerEvent} event */
  #cancel(event) {
    this.pointers.delete(event.pointerId);
    this.#letGo(false);
  }

  /** @param {boolean} travelled */
  #letGo(travelled) {
    if (this.grips) this.listener.released(travelled);
    this.grips = false;
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.#pan(KEY_PAN_PX, 0),
      ArrowRight: () => this.#pan(-KEY_PAN_PX, 0),
      ArrowUp: () => this.#pan(0, KEY_PAN_PX),
      ArrowDown: () => this.#pan(0, -KEY_PAN_PX),
      "+": () => this.zoom(KEY_ZOOM),
      "=": () => this.zoom(KEY_ZOOM),
      "-": () => this.zoom(1 / KEY_ZOOM),
      0: () => this.fit(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  }
}
