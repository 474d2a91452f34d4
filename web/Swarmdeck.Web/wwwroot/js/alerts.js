// @ts-check
// Calls the person at this browser until an attention request is answered: a notification once, and a chime again and again.

/**
 * @typedef {object} Call
 * @property {string} key
 * @property {string} title
 * @property {string} body
 * @property {boolean} urgent
 * @property {boolean} others It is assigned to someone else.
 * @property {boolean} staged It is of the demo, which makes no noise unless the person has asked for that.
 */

const URGENT_PERIOD_MS = 10_000;
const USUAL_PERIOD_MS = 60_000;
const OTHERS_GRACE_MS = 60_000;

/** @type {Map<string, { call: Call, dueAt: number, told: boolean, notice?: Notification }>} */
const waiting = new Map();

/** @type {AudioContext | undefined} */
let audio;

/** What the tab's title begins with. */
let headline = "";

/** @type {Worker | undefined} */
let pulse;

/** Keeps some words before whatever a page calls itself. @param {string} words */
export function entitle(words) {
  const own = document.title.startsWith(headline) ? document.title.slice(headline.length) : document.title;
  headline = words && `${words} · `;
  if (document.title !== headline + own) document.title = headline + own;
}

/** @param {{invokeMethodAsync: (name: string, answered: boolean) => Promise<void>} | null} owner Hears of each loss and return. */
export function takePulse(owner) {
  pulse?.terminate();
  if (!owner) return;
  pulse = new Worker("js/pulse.js");
  pulse.onmessage = ({ data }) => owner.invokeMethodAsync("Pulsed", data);
}

/** @param {boolean} [staged] Whether it is for the demo. */
export function choices(staged = false) {
  const canNotify = "Notification" in window && Notification.permission !== "denied";
  return {
    sound: (localStorage.getItem("swarmdeck-sound") ?? String(!staged)) === "true",
    notify: canNotify && Notification.permission === "granted" && localStorage.getItem("swarmdeck-notify") !== "false",
    canNotify,
  };
}

/** @param {"sound" | "notify"} way @param {boolean} on */
export async function choose(way, on) {
  localStorage.setItem(`swarmdeck-${way}`, String(on));
  if (on && way === "notify") await Notification.requestPermission();
  if (on && way === "sound") chime(false);
  return choices();
}

/** @param {Call[]} calls All that are open now. */
export function watch(calls) {
  for (const [key, { notice }] of waiting) {
    if (calls.some(call => call.key === key)) continue;
    notice?.close();
    waiting.delete(key);
  }
  for (const call of calls) {
    if (!waiting.has(call.key)) waiting.set(call.key, { call, dueAt: Date.now() + (call.others ? OTHERS_GRACE_MS : 0), told: false });
  }
  ring();
}

function ring() {
  const now = Date.now();
  const due = [...waiting.values()].filter(entry => entry.dueAt <= now);
  if (due.length === 0) return;
  const { sound, notify } = choices(due.every(entry => entry.call.staged));
  for (const entry of waiting.values()) {
    if (entry.dueAt > now && !entry.told) continue;

    // One chime serves for every request, so that ten requests are not ten times the noise.
    entry.dueAt = now + (entry.call.urgent ? URGENT_PERIOD_MS : USUAL_PERIOD_MS);
    if (notify && !entry.told) entry.notice = show(entry.call);
    entry.told = true;
  }
  if (sound) chime(due.some(entry => entry.call.urgent));
}

/** @param {Call} call */
function show({ key, title, body, urgent }) {
  try {
    const notice = new Notification(title, { body, tag: key, requireInteraction: urgent, icon: "icon.svg" });
    notice.onclick = () => window.focus();
    return notice;
  } catch {
    // Some phones notify only from a service worker; the sound still calls.
    return undefined;
  }
}

/** @param {boolean} urgent */
function chime(urgent) {
  // A browser plays nothing until its user has touched the page.
  if (navigator.userActivation?.hasBeenActive === false) {
    document.body.classList.add("silenced");
    for (const touch of ["click", "keydown"]) addEventListener(touch, unsilence, { once: true });
    return;
  }
  audio ??= new AudioContext();
  const context = audio;
  void context.resume();
  (urgent ? [880, 660, 880, 660] : [523, 659]).forEach((frequency, index) => {
    const start = context.currentTime + 0.2 * index;
    const tone = new OscillatorNode(context, { frequency });
    const level = new GainNode(context);
    level.gain.setValueAtTime(0.25, start).exponentialRampToValueAtTime(0.001, start + 0.35);
    tone.connect(level).connect(context.destination);
    tone.start(start);
    tone.stop(start + 0.35);
  });
}

function unsilence() {
  document.body.classList.remove("silenced");
}

setInterval(ring, 1000);

// Each page sets a title of its own.
new MutationObserver(() => entitle(headline.slice(0, -" · ".length))).observe(document.head, {
  childList: true,
  characterData: true,
  subtree: true,
});
