// Figures as words, and words into the page. Text from the feed only ever becomes textContent, so it cannot be markup.

export const byId = id => document.getElementById(id);

export const fixed = (value, decimals) => value === null ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "").replace("-", "−");

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// Only a plain word gets a capital, and not an address or the name of a file.
export const sentence = text => `${text.replace(/^[a-z](?=[a-z]* )/, letter => letter.toUpperCase())}.`;

// Each unit's length in seconds. A host that has never been set is decades off.
const UNITS = [[1, "s"], [60, "min"], [3600, "h"], [86400, "d"], [31557600, "y"]];

export function duration(seconds) {
  const [size, unit] = UNITS.find(([length]) => seconds < 100 * length) ?? UNITS.at(-1);
  return `${Math.round(seconds / size)} ${unit}`;
}

/** A time that may be negative, or unknown. */
export function offset(seconds) {
  if (seconds === null) {
    return "–";
  }
  return Math.abs(seconds) < 10 ? `${fixed(seconds, 2)} s` : `${seconds < 0 ? "−" : ""}${duration(Math.abs(seconds))}`;
}

/** Leaves unchanged text alone, so that it stays selected and screen readers do not repeat it. */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** Gives an element one child for each item, and reuses the children that it has. */
export function showEach(parent, items, create, show) {
  while (parent.children.length > items.length) {
    parent.lastElementChild.remove();
  }
  items.forEach((item, index) => show(parent.children[index] ?? parent.appendChild(create()), item));
}
