// @ts-check
// Hands keys to Shortcuts.razor, which lists them. Those that only move the focus or follow a link are served here.

/** @type {{invokeMethodAsync: (name: string, key: string) => Promise<void>} | null} */
let owner = null;

/** @param {typeof owner} wanted Null to stop listening. */
export function listen(wanted) {
  owner = wanted;
}

/** @param {number} by */
function stepTab(by) {
  const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".tabs a")]);
  const current = tabs.findIndex(tab => tab.hasAttribute("aria-current"));
  tabs[(current + by + tabs.length) % tabs.length]?.click();
}

/** @param {KeyboardEvent} event */
function isForSomethingElse(event) {
  const typing = event.target instanceof Element && event.target.closest("input, textarea, select, [role=combobox], [role=dialog]");
  const altGraph = event.getModifierState?.("AltGraph");
  return Boolean(typing) || event.repeat || event.metaKey || ((event.ctrlKey || event.altKey) && !altGraph);
}

addEventListener("keydown", event => {
  if (!owner || isForSomethingElse(event)) return;

  if (event.key === "[" || event.key === "]") {
    stepTab(event.key === "[" ? -1 : 1);
  } else if (event.key === "/") {
    /** @type {HTMLElement | null} */ (document.querySelector("input[type=search]"))?.focus();
    event.preventDefault();
  } else if (event.key.length === 1) {
    // Caps Lock alone must not stop the robots.
    void owner.invokeMethodAsync("Pressed", event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase());
  }
});
