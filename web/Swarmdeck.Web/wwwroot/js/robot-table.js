// @ts-check
// Sorts and searches an installation's robots here, as thousands of them would be slow to pass through .NET.

/**
 * @typedef {{id: string, state: string, values: (number | null)[]}} Row
 * @typedef {{channels: string[], rows: Row[], matching: number, names: Record<string, string[]>}} Table
 *   `names` has those of the values of each channel that is an index, from the kind's `valueNames(details)`.
 */

/** A channel with a number in its name is one of a run that only a painter can use, such as a cloud's particles. */
const FOR_PAINTERS = /\d/;

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** @type {{address: string, scene: import("./stage.js").Scene} | undefined} */
let known;

/** @param {string} url */
const fetchJson = url => fetch(url).then(response => (response.ok ? response.json() : Promise.reject(new Error(response.statusText))));

/** @param {string} address Of the installation. @returns {Promise<{channels: string[], rows: Row[]}>} */
async function read(address) {
  const frame = await fetchJson(`${address}/frame`);
  if (known?.address !== address || known.scene.version !== frame.sceneVersion)
    known = { address, scene: await fetchJson(`${address}/scene`) };

  const { robotIds, states, channels } = known.scene;
  const numbers = new Float32Array(Uint8Array.from(atob(frame.data), letter => letter.charCodeAt(0)).buffer);
  const stride = channels.length + 1;
  if (numbers.length !== robotIds.length * stride) throw new Error("The robots changed between the frame and the scene.");

  const shown = channels.flatMap((name, index) => (FOR_PAINTERS.test(name) ? [] : [index]));
  const rows = robotIds.map((id, robot) => ({
    id,
    state: states[numbers[robot * stride]],
    values: shown.map(channel => numbers[robot * stride + 1 + channel]).map(value => (Number.isFinite(value) ? value : null)),
  }));
  return { channels: shown.map(index => channels[index]), rows };
}

/**
 * @param {string} address Of the installation.
 * @param {string} kind
 * @param {{sortBy: string, descending: boolean, search: string, most: number}} wanted Sorted by "id", "state" or a channel.
 * @returns {Promise<Table | null>} Null if the server does not answer.
 */
export async function table(address, kind, { sortBy, descending, search, most }) {
  const all = await read(address).catch(() => null);
  if (!all) return null;

  const sought = search.toLowerCase().replaceAll(" ", "");
  const rows = all.rows.filter(row => row.id.toLowerCase().includes(sought) || row.state.toLowerCase().includes(sought));
  const column = all.channels.indexOf(sortBy);
  const sign = descending ? -1 : 1;
  rows.sort((one, other) => {
    if (column < 0) return sign * (sortBy === "state" ? byName(one.state, other.state) : byName(one.id, other.id));

    // What is unknown comes last either way.
    const [a, b] = [one.values[column], other.values[column]];
    return a === null || b === null ? Number(a === null) - Number(b === null) : sign * (a - b);
  });
  const names = (await import(`./kinds/${kind}.js`)).valueNames?.(known?.scene.details) ?? {};
  return { channels: all.channels, rows: rows.slice(0, most), matching: rows.length, names };
}
