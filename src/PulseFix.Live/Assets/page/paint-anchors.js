// Draws the anchors. In a crowd, the sound ones shrink to nameless marks, which leaves the eye to the sick.

import { isSick } from "./anchors.js";
import { theme } from "./theme.js";

// With more anchors than this in view, they are a crowd.
export const ANCHOR_CROWD = 60;

// In a crowd, one anchor is drawn in full and named for each so much of the map's width. A state that more share is left to its colour.
const PX_FOR_EACH_NAME = 40;

const colourOf = anchor => ({ ok: theme.ink, unmeasured: theme.soft, distrusted: theme.warn })[anchor.status] ?? theme.bad;

const isHeard = anchor => anchor.status !== "silent" && anchor.status !== "unheard";

/** Gives the anchors that have room for a name, as { id, at, colour }. Where names compete, the first should win. */
export function paintAnchors(pen, view, anchors) {
  const spots = anchors.all
    .map(anchor => ({ anchor, at: view.toScreen({ x: anchor.x_m, y: anchor.y_m }) }))
    .filter(({ at }) => view.shows(at));
  const isMarked = anchor => anchor.id === anchors.selected || anchors.found.has(anchor);
  const marked = spots.filter(({ anchor }) => isMarked(anchor));
  marked.sort((a, b) => (b.anchor.id === anchors.selected) - (a.anchor.id === anchors.selected));
  let shown = [...marked, ...spots.filter(({ anchor }) => !isMarked(anchor))];
  if (spots.length > ANCHOR_CROWD) {
    paintCrowd(pen, spots, Math.min(view.width, view.height) < 500 ? 0.3 : 0.45);
    const most = view.width / PX_FOR_EACH_NAME;
    const counts = {};
    spots.forEach(({ anchor }) => counts[anchor.status] = (counts[anchor.status] ?? 0) + 1);
    shown = shown.filter(({ anchor }) => isMarked(anchor) || (isSick(anchor) && counts[anchor.status] <= most)).slice(0, most);
  }

  // The first are drawn last, so that a sick anchor lies over a sound one at the same spot.
  shown.toReversed().forEach(spot => paintAnchor(pen, spot, isMarked(spot.anchor)));
  return shown.map(({ anchor, at }) => ({ id: anchor.id, at, colour: colourOf(anchor) }));
}

function triangle(pen, { x, y }, size) {
  pen.moveTo(x, y - 7 * size);
  pen.lineTo(x + 6 * size, y + 3.5 * size);
  pen.lineTo(x - 6 * size, y + 3.5 * size);
  pen.closePath();
}

function paintCrowd(pen, spots, size) {
  for (const { anchor, at } of spots) {
    pen.beginPath();
    triangle(pen, at, isSick(anchor) ? 1.4 * size : size);
    pen.fillStyle = isSick(anchor) ? colourOf(anchor) : theme.soft;
    pen.globalAlpha = isSick(anchor) ? 1 : 0.55;
    pen.fill();
  }
  pen.globalAlpha = 1;
}

/** A triangle: hollow if the anchor is not heard, in a halo if anything is wrong with it, and in a ring if the user has asked for it. */
function paintAnchor(pen, { anchor, at }, isMarked) {
  const colour = colourOf(anchor);
  pen.beginPath();
  pen.arc(at.x, at.y, isSick(anchor) ? 15 : 11, 0, 2 * Math.PI);
  if (isSick(anchor)) {
    Object.assign(pen, { fillStyle: colour, globalAlpha: 0.2 });
    pen.fill();
    pen.globalAlpha = 1;
  }
  if (isMarked) {
    Object.assign(pen, { strokeStyle: theme.accent, lineWidth: 2 });
    pen.stroke();
  }

  pen.beginPath();
  triangle(pen, at, 1);
  Object.assign(pen, { fillStyle: isHeard(anchor) ? colour : theme.panel, strokeStyle: colour, lineWidth: 2 });
  pen.fill();
  pen.stroke();
}
