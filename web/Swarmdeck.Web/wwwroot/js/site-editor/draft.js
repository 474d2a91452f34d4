// @ts-check
// A site as it is being edited, with its history. It knows nothing of the screen.

/**
 * @typedef {number[]} Point
 * @typedef {"lanes" | "places" | "doors" | "zones"} Part
 * @typedef {{id: string, level?: string, fromM?: Point, toM?: Point, positionM?: Point, polygonM?: Point[], role?: string,
 *   oneWay?: boolean, speedLimitMPerS?: number, robotTypes?: string[]}} Item A SiteLane, SitePlace, SiteDoor or SupervisedZone.
 * @typedef {Record<Part, Item[]>} Site It is never changed: an edit makes another, which shares what it leaves alone.
 * @typedef {Site & {revision: string}} Drawing A SiteDrawing.
 * @typedef {Drawing & {remove: Record<Part, string[]>}} Edit A SiteEdit.
 * @typedef {{edit: Edit, newIds: Record<Part, string[]>}} Saved
 */

/** @type {Part[]} */
export const PARTS = ["lanes", "places", "doors", "zones"];

const MOST_UNDONE = 500;

/** @template T @param {(part: Part) => T} valueOf */
const byPart = valueOf => /** @type {Record<Part, T>} */ (Object.fromEntries(PARTS.map(part => [part, valueOf(part)])));

/** @param {Item} item */
const textOf = item => JSON.stringify(item, Object.keys(item).sort());

/** The site with some items added, or in the place of those with their ids. @param {Site} site @param {Part} part @param {Item[]} items */
export function withItems(site, part, items) {
  const byId = new Map([...site[part], ...items].map(item => [item.id, item]));
  return { ...site, [part]: [...byId.values()] };
}

/** @param {Site} site @param {Part} part @param {string[]} ids */
export const withoutItems = (site, part, ids) => ({ ...site, [part]: site[part].filter(item => !ids.includes(item.id)) });

export class Draft {
  /** @type {Site[]} */ #past = [];
  /** @type {Site[]} */ #future = [];

  /** @param {Drawing} drawing @param {Saved | null} [saved] Changes to begin with, which may have been made to another revision. */
  constructor(drawing, saved) {
    this.drawing = drawing;
    /** @type {Site} */
    this.site = drawing;
    if (!saved) return;

    for (const part of PARTS) this.#takeUp(part, saved);
    this.#past = this.changes > 0 ? [drawing] : [];
  }

  /** @returns {Saved} */
  get saved() {
    const newIds = byPart(part => {
      const known = new Set(this.drawing[part].map(item => item.id));
      return this.site[part].map(item => item.id).filter(id => !known.has(id));
    });
    return { edit: this.edit, newIds };
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** What turns the server's drawing into this site. @returns {Edit} */
  get edit() {
    return {
      revision: this.drawing.revision,
      ...byPart(part => this.changed(part)),
      remove: byPart(part => this.removed(part).map(item => item.id)),
    };
  }

  get changes() {
    return PARTS.reduce((sum, part) => sum + this.changed(part).length + this.removed(part).length, 0);
  }

  /** The items that are new, or not as the server has them. @param {Part} part */
  changed(part) {
    const before = new Map(this.drawing[part].map(item => [item.id, item]));
    return this.site[part].filter(item => {
      const was = before.get(item.id);
      return was !== item && (!was || textOf(was) !== textOf(item));
    });
  }

  /** @param {Part} part */
  removed(part) {
    const ids = new Set(this.site[part].map(item => item.id));
    return this.drawing[part].filter(item => !ids.has(item.id));
  }

  /** One that the server's drawing does not have either, since that would replace what has it. @param {Part} part @param {string} stem */
  freeId(part, stem) {
    const taken = new Set([...this.drawing[part], ...this.site[part]].flatMap(item => [item.id, item.id.replace(/\.\d+$/, "")]));
    let number = 1;
    while (taken.has(`${stem}-${number}`)) number++;
    return `${stem}-${number}`;
  }

  /** One step, which can be undone. @param {Site} site */
  change(site) {
    this.#past = [...this.#past.slice(-MOST_UNDONE), this.site];
    this.#future = [];
    this.site = site;
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  /**
   * Something new whose id somebody else has used meanwhile gets another, and does not replace theirs.
   * @param {Part} part
   * @param {Saved} saved
   */
  #takeUp(part, { edit, newIds }) {
    const theirs = new Map(this.drawing[part].map(item => [item.id, textOf(item)]));
    const clashing = edit[part].filter(item => newIds[part].includes(item.id) && (theirs.get(item.id) ?? textOf(item)) !== textOf(item));
    const others = edit[part].filter(item => !clashing.includes(item));
    this.site = withItems(withoutItems(this.site, part, edit.remove[part]), part, others);
    for (const item of clashing) this.site = withItems(this.site, part, [{ ...item, id: this.freeId(part, item.id.replace(/-\d+$/, "")) }]);
  }

  /** @param {Site[]} from @param {Site[]} to */
  #travel(from, to) {
    const site = from.pop();
    if (!site) return;
    to.push(this.site);
    this.site = site;
  }
}
