// @ts-check
// The site editor, as a tool of a stage. SiteEditorPanel.razor has its buttons and fields, and talks to the server.
import { Draft, PARTS, withItems, withoutItems } from "./draft.js";
import {
  aligned,
  apartFrom,
  cornersOf,
  distance,
  gripAt,
  isSame,
  itemAt,
  onLevel,
  snapped,
  withCornerMoved,
  withItemMoved,
} from "./geometry.js";
import { drawChanges, drawChoice, drawCursor, drawInHand, drawRefused } from "./overlay.js";

/**
 * @typedef {import("./draft.js").Point} Point
 * @typedef {import("./draft.js").Part} Part
 * @typedef {import("./draft.js").Item} Item
 * @typedef {import("./draft.js").Site} Site
 * @typedef {"select" | "lane" | "place" | "door" | "zone"} Tool
 * @typedef {{invokeMethodAsync: (name: string, argument: string) => Promise<void>}} Owner
 */

/** A click this near something means it. */
const REACH_PX = 10;

/** How far an arrow key moves the cursor, and with Shift. The first is less than twice the reach, so that it steps over nothing. */
const KEY_STEP_PX = 14;
const FINE_STEP_PX = 2;

/** How much of the site is shown round something that is found by its id. */
const FOUND_SPAN_M = 15;

/** @type {Record<string, Tool>} */
const TOOL_KEYS = { v: "select", l: "lane", p: "place", d: "door", z: "zone" };

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {import("../stage.js").Stage} stage @param {string} url Of the site. @param {Owner} owner */
export const createEditor = (stage, url, owner) => new Editor(stage, url, owner);

class Editor {
  /** @type {Draft | null} */ #draft = null;
  /** @type {Tool} */ #tool = "select";
  /** @type {{part: Part, ids: string[]}} */ #choice = { part: "lanes", ids: [] };
  /** @type {Point[]} The corners of the lane, door or zone that is being drawn. */ #inHand = [];
  /** @type {{grip: import("./geometry.js").Grip, from: Point} | null} */ #moving = null;
  /** @type {Point | null} Where the pointer is, or the arrow keys have brought the cursor. */ #cursor = null;
  #refusal = "";
  #usesKeys = false;
  #role = "station";
  #ending = new AbortController();

  /** @param {import("../stage.js").Stage} stage @param {string} url @param {Owner} owner */
  constructor(stage, url, owner) {
    this.stage = stage;
    this.url = url;
    this.owner = owner;
    stage.tool = this;
    addEventListener("keydown", event => this.#historyKey(event), { signal: this.#ending.signal });
  }

  /**
   * Fetches the site here, as a large one would be slow to pass through .NET. Changes that were not applied outlast a change of tab.
   * @param {boolean} keepsChanges
   * @returns {Promise<string>} A Loaded, as JSON.
   */
  async load(keepsChanges) {
    const drawing = await fetch(this.url)
      .then(response => (response.ok ? response.json() : null))
      .catch(() => null);
    if (!drawing || this.#ending.signal.aborted) return "null";
    const saved = keepsChanges ? JSON.parse(sessionStorage.getItem(this.url) ?? "null") : null;
    this.#draft = new Draft(drawing, saved);
    this.#settle();
    return JSON.stringify({ findings: drawing.findings, isOvertaken: this.#draft.changes > 0 && saved.edit.revision !== drawing.revision });
  }

  /** @param {Tool} tool */
  useTool(tool) {
    this.#tool = tool;
    this.#choice.ids = [];
    this.stage.canvas.focus({ preventScroll: true });
    this.#settle();
  }

  /** While a zone is being drawn, it takes back a corner. */
  undo() {
    if (this.#tool === "zone" && this.#inHand.pop()) return this.#report();
    this.#draft?.undo();
    this.#settle();
  }

  redo() {
    this.#draft?.redo();
    this.#settle();
  }

  /** It too can be undone. */
  discard() {
    if (this.#draft) this.#change(this.#draft.drawing);
    this.#settle();
  }

  /** Ends the lane or the zone that is being drawn. */
  finish() {
    if (this.#tool === "zone" && this.#inHand.length >= 3) this.#add("zones", "zone", { polygonM: this.#inHand });
    this.#settle();
  }

  /** @param {string} id @returns {boolean} Whether anything has it. */
  find(id) {
    const part = PARTS.find(one => this.#draft?.site[one].some(item => item.id === id));
    if (!part) return false;
    this.#tool = "select";
    this.#choice = { part, ids: [id] };
    const { item } = this.#chosen[0];
    this.#cursor = cornersOf(item)[0];
    this.stage.look(item.level, this.#cursor, FOUND_SPAN_M);
    this.#settle();
    return true;
  }

  /** Marks whatever the server's refusal names. @param {string | null} refusal */
  flag(refusal) {
    this.#refusal = refusal ?? "";
    this.stage.redraw();
  }

  /** @param {string} id @returns {boolean} False if another has it. */
  rename(id) {
    const [found] = this.#chosen;
    if (!this.#draft || !found || this.#draft.site[found.part].some(item => item.id === id)) return false;
    this.#choice.ids = [id];
    this.#change(withItems(withoutItems(this.#draft.site, found.part, [found.item.id]), found.part, [{ ...found.item, id }]));
    return true;
  }

  /** Sets one key of everything that is chosen. @param {string} key @param {unknown} value Null takes the key away. */
  set(key, value) {
    if (key === "role") this.#role = `${value}`;
    this.#changeChosen(item => ({ ...item, [key]: value ?? undefined }));
  }

  reverse() {
    this.#changeChosen(lane => ({ ...lane, fromM: lane.toM, toM: lane.fromM, oneWay: true }));
  }

  /** @param {number} index @param {number} x @param {number} y */
  moveCorner(index, x, y) {
    const [found] = this.#chosen;
    if (this.#draft && found) this.#change(withCornerMoved(this.#draft.site, found, cornersOf(found.item)[index], [x, y]));
  }

  remove() {
    if (this.#draft && this.#chosen.length > 0) this.#change(withoutItems(this.#draft.site, this.#choice.part, this.#choice.ids));
    this.#settle();
  }

  dispose() {
    this.#ending.abort();
    this.stage.tool = null;
  }

  // The stage calls the rest: see its typedef Tool.

  get site() {
    if (!this.#draft || !this.#moving || !this.#cursor) return this.#draft?.site;
    const { grip, from } = this.#moving;
    return grip.corner
      ? withCornerMoved(this.#draft.site, grip, grip.corner, this.#aim(this.#cursor))
      : withItemMoved(this.#draft.site, grip, from, this.#cursor);
  }

  /** @param {Point} point */
  pressed(point) {
    const grip = this.#tool === "select" ? gripAt(this.#chosen, point, this.#reachM) : undefined;
    this.#cursor = point;
    this.#moving = grip ? { grip, from: point } : null;
    return Boolean(grip);
  }

  /** @param {Point | null} point */
  moved(point) {
    this.#cursor = point;
    this.#usesKeys = false;
    if (this.#moving || this.#tool !== "select") this.stage.redraw();
  }

  /** @param {boolean} travelled */
  released(travelled) {
    const { site } = this;
    if (site && this.#moving && travelled) this.#change(site);
    this.#settle();
  }

  /** @param {Point} point @param {boolean} adds To what is chosen. */
  clicked(point, adds) {
    if (!this.#draft) return;
    const at = this.#aim(point);
    if (this.#tool === "select") this.#choose(point, adds);
    else if (this.#tool === "place") this.#add("places", this.#role, { positionM: at, role: this.#role });
    else this.#putCorner(at);
    this.#report();
  }

  /** @param {KeyboardEvent} event */
  keyed(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      Enter: () => this.#enter(event.shiftKey),
      Escape: () => (this.#inHand.length > 0 || this.#moving ? this.#settle() : this.useTool("select")),
      Delete: () => this.remove(),
      Backspace: () => this.remove(),
      r: () => this.#turn(),
    };
    if (event.ctrlKey || event.metaKey || event.altKey) return false;
    if (ARROWS[event.key]) this.#nudge(ARROWS[event.key], event.shiftKey ? FINE_STEP_PX : KEY_STEP_PX);
    else if (TOOL_KEYS[event.key]) this.useTool(TOOL_KEYS[event.key]);
    else if (actions[event.key]) actions[event.key]();
    else return false;
    return true;
  }

  levelChanged() {
    if (this.#chosen.some(({ item }) => item.level !== this.stage.level)) this.#choice.ids = [];
    this.#settle();
  }

  /** @param {import("../stage.js").Paint} paint */
  draw(paint) {
    const { site } = this;
    const draft = this.#draft;
    if (!draft || !site) return;
    const here = (/** @type {Item[]} */ items) => items.filter(item => item.level === this.stage.level);
    const changed = here(PARTS.flatMap(part => draft.changed(part)));
    drawChanges(paint, changed, here(PARTS.flatMap(part => draft.removed(part))));
    drawRefused(
      paint,
      changed.filter(item => this.#refusal.includes(`'${item.id}'`)),
    );
    drawChoice(paint, here(site[this.#choice.part].filter(item => this.#choice.ids.includes(item.id))));
    if (!this.#cursor) return;
    drawInHand(paint, this.#inHand, this.#aim(this.#cursor));
    if (this.#tool !== "select" || this.#moving?.grip.corner) drawCursor(paint, this.#aim(this.#cursor));
    else if (this.#usesKeys) drawCursor(paint, this.#cursor);
  }

  get #reachM() {
    return REACH_PX / this.stage.viewport.scale;
  }

  get #chosen() {
    const { part, ids } = this.#choice;
    return (this.#draft?.site[part] ?? []).filter(item => ids.includes(item.id)).map(item => ({ part, item }));
  }

  /** Where a corner would go. Those of doors and zones are not joined to lanes. @param {Point} point */
  #aim(point) {
    const grip = this.#moving?.grip;
    const joins = grip ? ["lanes", "places"].includes(grip.part) : ["lane", "place"].includes(this.#tool);
    const before = this.#inHand.at(-1) ?? (grip && cornersOf(grip.item).find(corner => corner !== grip.corner));
    if (!joins || !this.#draft) return aligned(point, this.#reachM, before);
    const site = onLevel(this.#draft.site, this.stage.level);
    return snapped(grip?.corner ? apartFrom(site, grip.corner) : site, point, this.#reachM, before);
  }

  /** @param {Point} point @param {boolean} adds */
  #choose(point, adds) {
    const found = this.#draft && itemAt(onLevel(this.#draft.site, this.stage.level), point, this.#reachM);
    const kept = adds && found?.part === this.#choice.part ? this.#choice.ids : [];
    if (!found) this.#choice.ids = [];
    else if (kept.includes(found.item.id)) this.#choice.ids = kept.filter(id => id !== found.item.id);
    else this.#choice = { part: found.part, ids: [...kept, found.item.id] };
  }

  /** A lane goes on from corner to corner, a door has two, and a zone ends where it began. @param {Point} at */
  #putCorner(at) {
    const last = this.#inHand.at(-1);
    const closesZone = this.#tool === "zone" && this.#inHand.length >= 3 && distance(at, this.#inHand[0]) < this.#reachM;
    if (closesZone || (last && isSame(last, at))) {
      this.finish();
    } else if (!last || this.#tool === "zone") {
      this.#inHand.push(at);
    } else if (this.#tool === "lane") {
      this.#add("lanes", "lane", { fromM: last, toM: at, oneWay: false });
      this.#inHand = [at];
    } else {
      this.#add("doors", "door", { fromM: last, toM: at });
      this.#inHand = [];
    }
  }

  /** @param {Part} part @param {string} stem Of its id. @param {Omit<Item, "id">} shape */
  #add(part, stem, shape) {
    if (!this.#draft) return;
    const item = { id: this.#draft.freeId(part, stem), level: this.stage.level, ...shape };
    this.#choice = { part, ids: [item.id] };
    this.#change(withItems(this.#draft.site, part, [item]));
  }

  /** As a click, and on a corner of what is chosen as the two ends of a drag. @param {boolean} adds */
  #enter(adds) {
    if (!this.#cursor) this.#nudge([0, 0], 0);
    else if (this.#moving) this.released(true);
    else if (!adds && this.pressed(this.#cursor)) this.#report();
    else this.clicked(this.#cursor, adds);
  }

  /** @param {Point} direction @param {number} stepPx */
  #nudge(direction, stepPx) {
    const { viewport, canvas } = this.stage;
    const from = this.#cursor ?? viewport.toScene(canvas.clientWidth / 2, canvas.clientHeight / 2);
    this.#cursor = from.map((value, axis) => value + (direction[axis] * stepPx) / viewport.scale);
    this.#usesKeys = true;
    viewport.reveal(this.#cursor[0], this.#cursor[1]);
  }

  /** A two-way lane becomes one-way, and a one-way one turns round. */
  #turn() {
    if (this.#choice.part !== "lanes") return;
    if (this.#chosen.some(({ item }) => item.oneWay)) this.reverse();
    else this.set("oneWay", true);
  }

  /** @param {KeyboardEvent} event */
  #historyKey(event) {
    const key = event.key.toLowerCase();
    const isTyping = event.target instanceof Element && event.target.closest("input, textarea");
    if (isTyping || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) this.redo();
    else this.undo();
  }

  /** @param {(item: Item) => Item} change */
  #changeChosen(change) {
    const items = this.#chosen.map(({ item }) => change(item));
    if (this.#draft && items.length > 0) this.#change(withItems(this.#draft.site, this.#choice.part, items));
  }

  /** @param {Site} site */
  #change(site) {
    this.#draft?.change(site);
    this.#report();
  }

  /** Lets go of whatever is half drawn or half moved. */
  #settle() {
    this.#inHand = [];
    this.#moving = null;
    this.#report();
  }

  /** Tells the panel an EditorState. */
  #report() {
    const draft = this.#draft;
    if (!draft) return;
    const { changes, canUndo, canRedo, saved } = draft;
    try {
      sessionStorage.setItem(this.url, JSON.stringify(saved));
    } catch {
      // With no room there, the changes last as long as the page.
    }

    const [first] = this.#chosen;
    const choice = first && { ...first.item, part: first.part, count: this.#chosen.length, cornersM: cornersOf(first.item) };
    const state = {
      tool: this.#tool,
      cornersInHand: this.#inHand.length,
      isMoving: Boolean(this.#moving),
      changes,
      canUndo,
      canRedo,
      choice,
      edit: JSON.stringify(saved.edit),
    };
    this.stage.canvas.dataset.tool = this.#tool;
    this.stage.redraw();
    void this.owner.invokeMethodAsync("Changed", JSON.stringify(state));
  }
}
