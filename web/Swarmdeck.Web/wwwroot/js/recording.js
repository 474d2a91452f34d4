// @ts-check

/**
 * @typedef {import("./stage.js").Scene} Scene
 * @typedef {{time: string, name: string, detail?: string, robotId?: string}} SentCommand
 * @typedef {{timeMs: number, robotTimeS: number, planS?: number, data: string}} RecordedFrame
 * @typedef {{sceneAt: string, frames: RecordedFrame[], commands: SentCommand[], previousMs: number | null, nextMs: number | null}} Clip
 * @typedef {{frameMs: number, previousMs: number | null, nextMs: number | null, commands: SentCommand[]}} Moment
 *   The frame that is shown, its neighbours, and the last commands up to it.
 */

const COMMANDS_SHOWN = 4;

/** Reads a recording from the server a clip at a time, and puts its moments on a stage. */
export class Recording {
  /** @type {Clip | null} */ #clip = null;
  /** @type {{at: string, scene: Scene} | null} */ #scene = null;

  /** @param {string} url Of an installation's or an incident's recording. */
  constructor(url) {
    this.url = url;
  }

  /**
   * Shows the last frame made by a time.
   * @param {{scene: Scene | null, showScene(scene: Scene): void,
   *   showFrame(bytes: Uint8Array, timeS: number, planS?: number, glides?: boolean): void}} stage
   * @param {number} timeMs
   * @returns {Promise<Moment | null>} Null if nothing is recorded, or the server does not answer.
   */
  async show(stage, timeMs) {
    const clip = this.#holds(timeMs) ? this.#clip : await this.#fetchClip(timeMs);
    if (!clip) return null;
    if (this.#scene?.at !== clip.sceneAt) {
      const scene = await this.#fetch("scene", clip.sceneAt);
      if (!scene) return null;
      this.#scene = { at: clip.sceneAt, scene };
    }

    const index = Math.max(
      0,
      clip.frames.findLastIndex(frame => frame.timeMs <= timeMs),
    );
    const frame = clip.frames[index];
    const nextMs = clip.frames[index + 1]?.timeMs ?? clip.nextMs;
    if (stage.scene !== this.#scene.scene) stage.showScene(this.#scene.scene);
    stage.showFrame(
      Uint8Array.from(atob(frame.data), letter => letter.charCodeAt(0)),
      frame.robotTimeS,
      frame.planS,
      false,
    );
    return {
      frameMs: frame.timeMs,
      previousMs: clip.frames[index - 1]?.timeMs ?? clip.previousMs,
      nextMs,
      commands: clip.commands.filter(command => Date.parse(command.time) < (nextMs ?? Infinity)).slice(-COMMANDS_SHOWN),
    };
  }

  /** The newest clip is asked for again past its end, as more may have been recorded since. @param {number} timeMs */
  #holds(timeMs) {
    const clip = this.#clip;
    return (
      clip !== null &&
      (timeMs >= clip.frames[0].timeMs || clip.previousMs === null) &&
      timeMs < (clip.nextMs ?? clip.frames[clip.frames.length - 1].timeMs + 1)
    );
  }

  /** @param {number} timeMs */
  async #fetchClip(timeMs) {
    const clip = await this.#fetch("clip", new Date(timeMs).toISOString());
    const ms = (/** @type {string | undefined} */ time) => (time ? Date.parse(time) : null);
    this.#clip = clip && {
      ...clip,
      frames: clip.frames.map((/** @type {RecordedFrame & {time: string}} */ frame) => ({ ...frame, timeMs: ms(frame.time) })),
      previousMs: ms(clip.previousAt),
      nextMs: ms(clip.nextAt),
    };
    return this.#clip;
  }

  /** @param {string} part @param {string} at */
  #fetch(part, at) {
    return fetch(`${this.url}/${part}?at=${encodeURIComponent(at)}`)
      .then(response => (response.ok ? response.json() : null))
      .catch(() => null);
  }
}
