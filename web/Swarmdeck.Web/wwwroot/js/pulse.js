// @ts-check
// A worker that asks whether the server is alive, and posts each change of the answer. A browser slows the timers of a hidden tab to one
// a minute, but not a worker's, and a worker is not held up by a busy page. A server that freezes is known within PERIOD + PATIENCE.

const PERIOD_MS = 1000;
const PATIENCE_MS = 3000;

/** One lost request is no outage, so a refusal is tried again after this. */
const SECOND_TRY_MS = 500;

/** @param {number} ms */
const wait = ms => new Promise(done => setTimeout(done, ms));

/** @returns {Promise<"answered" | "refused" | "silent">} */
async function ask() {
  try {
    const response = await fetch("../livez", { cache: "no-store", credentials: "omit", signal: AbortSignal.timeout(PATIENCE_MS) });
    await response.arrayBuffer();
    return response.status < 500 ? "answered" : "refused";
  } catch (error) {
    return error instanceof DOMException && error.name === "TimeoutError" ? "silent" : "refused";
  }
}

async function beat() {
  for (let alive = true; ; await wait(PERIOD_MS)) {
    let outcome = await ask();
    if (outcome === "refused" && alive) outcome = await wait(SECOND_TRY_MS).then(ask);
    if ((outcome === "answered") !== alive) postMessage((alive = !alive));
  }
}

void beat();
