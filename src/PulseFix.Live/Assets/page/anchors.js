// What the page knows of the anchors: their states, the sick ones first, and which are searched for or selected.

// A distrusted anchor bends fixes, so it matters most. One that was never heard may only be out of every agent's reach.
const SICK = ["distrusted", "silent", "unheard"];

export const isSick = anchor => SICK.includes(anchor.status);

// Hosts that keep time by NTP agree better than this. A larger offset is corrected, but worth knowing.
const NOTABLE_OFFSET_SECONDS = 0.05;

export const hasHostOffset = anchor => Math.abs(anchor.host_offset_s) >= NOTABLE_OFFSET_SECONDS;

const rank = anchor => isSick(anchor) ? SICK.indexOf(anchor.status) : SICK.length + (hasHostOffset(anchor) ? 0 : 1);

export class Anchors extends EventTarget {
  /** The sick ones, those whose hosts keep another time, and then the others in the site's order. */
  all = [];

  /** Those that the user's search has found, if there is one. */
  found = new Set();
  selected = null;

  update(anchors) {
    this.all = anchors.toSorted((a, b) => rank(a) - rank(b));
  }

  /** Selects an anchor, or none if it is selected already. */
  toggle(id) {
    this.selected = id === this.selected ? null : id;
    this.dispatchEvent(new Event("select"));
  }
}
