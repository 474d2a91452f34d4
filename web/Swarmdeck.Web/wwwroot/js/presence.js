// @ts-check
// Renews an operator's presence for as long as they can see the page.

const PERIOD_MS = 1000;

/** @type {string | null} */
let address = null;
let timer = 0;

/** A call that is lost needs no handling: the lease lapses by itself. @param {boolean} present */
function say(present) {
  if (address) fetch(address, { method: present ? "POST" : "DELETE", keepalive: !present }).catch(() => {});
}

document.addEventListener("visibilitychange", () => say(!document.hidden));

/** Renews the presence at an address from now on; null ends it at once. @param {string | null} wanted */
export function keep(wanted) {
  clearInterval(timer);
  if (wanted !== address) say(false);
  address = wanted;
  if (!address) return;
  const renew = () => document.hidden || say(true);
  timer = setInterval(renew, PERIOD_MS);
  renew();
}
