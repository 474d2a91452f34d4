// @ts-check
const KEY = "swarmdeck-theme";

/** Applies the theme that was chosen last; dark if none was. @returns {boolean} Whether it is dark. */
export function restore() {
  document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? "dark";
  return document.documentElement.dataset.theme === "dark";
}

/** @param {boolean} dark */
export function choose(dark) {
  localStorage.setItem(KEY, dark ? "dark" : "light");
  restore();
}

/** The colours of app.css, by name, for drawing on a canvas. @returns {Record<string, string>} */
export function colours() {
  const style = getComputedStyle(document.documentElement);
  const names = [
    "canvas",
    "floor",
    "line",
    "lane",
    "text",
    "muted",
    "quiet",
    "faint",
    "good",
    "busy",
    "warn",
    "bad",
    "series-0",
    "series-1",
    "series-2",
    "series-3",
  ];
  return Object.fromEntries(names.map(name => [name, style.getPropertyValue(`--${name}`).trim()]));
}
