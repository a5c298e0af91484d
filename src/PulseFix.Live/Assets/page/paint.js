// Draws one picture of the site.

import { hasPosition, placeOf } from "./fleet.js";
import { Labels } from "./labels.js";
import { paintAnchors } from "./paint-anchors.js";
import { colourOf, theme } from "./theme.js";

const GRID_PX = 64;
const TRAIL_BANDS = 6;

// With more agents than this in view, they are drawn small and only the selected one is named.
const CROWD = 40;

export function paint(pen, view, area, anchors, fleet, now) {
  pen.clearRect(0, 0, view.width, view.height);
  pen.lineCap = pen.lineJoin = "round";
  paintGrid(pen, view);
  if (area) {
    paintArea(pen, view, area);
  }

  const agents = [...fleet.agents.values()]
    .filter(agent => agent.trail.length > 0)
    .map(agent => ({ agent, at: view.toScreen(placeOf(agent, now)), isSelected: agent.id === fleet.selected }))
    .filter(({ at }) => Math.abs(at.x - view.width / 2) < view.width && Math.abs(at.y - view.height / 2) < view.height)
    .sort((a, b) => a.isSelected - b.isSelected);
  const isCrowd = agents.filter(({ at }) => view.shows(at)).length > CROWD;
  const dotPx = isCrowd ? 2.5 : 3.5;
  agents.forEach(shown => paintTrail(pen, view, shown, isCrowd));
  agents.forEach(shown => paintAgent(pen, view, shown, dotPx));

  const named = paintAnchors(pen, view, anchors);
  const namedAgents = agents.toReversed().filter(shown => shown.isSelected || !isCrowd);
  const labels = new Labels(pen, view, [...named, ...namedAgents].map(({ at }) => at));
  named.forEach(({ id, at, colour }) => labels.add(id, at, colour));
  for (const { agent, at } of namedAgents) {
    labels.add(agent.id, at, hasPosition(agent) ? colourOf(agent) : theme.soft);
  }
}

function circle(pen, { x, y }, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function polyline(pen, points) {
  pen.beginPath();
  points.forEach(({ x, y }) => pen.lineTo(x, y));
}

/** Lines at 1, 2 or 5 times a power of ten, numbered in metres along the left and the bottom. */
function paintGrid(pen, view) {
  const least = GRID_PX / view.scale;
  const step = [1, 2, 5, 10].map(digit => digit * 10 ** Math.floor(Math.log10(least))).find(metres => metres >= least);
  const [low, high] = [view.toSite({ x: 0, y: view.height }), view.toSite({ x: view.width, y: 0 })];
  const name = index => `${Number((index * step).toFixed(3))} m`;
  Object.assign(pen, { strokeStyle: theme.grid, fillStyle: theme.soft, lineWidth: 1, font: "10px system-ui", textBaseline: "bottom" });
  for (let index = Math.ceil(low.x / step); index * step < high.x; index++) {
    const x = Math.round(view.toScreen({ x: index * step, y: 0 }).x) + 0.5;
    polyline(pen, [{ x, y: 0 }, { x, y: view.height }]);
    pen.stroke();
    if (x + 3 + pen.measureText(name(index)).width < view.width) {
      pen.fillText(name(index), x + 3, view.height - 3);
    }
  }
  for (let index = Math.ceil(low.y / step); index * step < high.y; index++) {
    const y = Math.round(view.toScreen({ x: 0, y: index * step }).y) + 0.5;
    polyline(pen, [{ x: 0, y }, { x: view.width, y }]);
    pen.stroke();
    if (y < view.height - 16) {
      pen.fillText(name(index), 3, y - 1);
    }
  }
}

/** The border of the part of a site that this server answers for. */
function paintArea(pen, view, [left, bottom, right, top]) {
  const corner = view.toScreen({ x: left, y: top });
  Object.assign(pen, { strokeStyle: theme.accent, lineWidth: 1.5 });
  pen.setLineDash([6, 5]);
  pen.strokeRect(corner.x, corner.y, (right - left) * view.scale, (top - bottom) * view.scale);
  pen.setLineDash([]);
}

/** The trail fades towards its old end, in a few bands. */
function paintTrail(pen, view, { agent, at, isSelected }, isCrowd) {
  const points = [...agent.trail.slice(0, -1).map(point => view.toScreen(point)), at];
  const bands = isCrowd ? 1 : TRAIL_BANDS;
  const length = Math.ceil(points.length / bands);
  Object.assign(pen, { strokeStyle: hasPosition(agent) ? colourOf(agent) : theme.soft, lineWidth: isCrowd && !isSelected ? 1 : 2 });
  pen.lineCap = "butt";
  for (let band = 0; band < bands; band++) {
    pen.globalAlpha = (isCrowd ? 0.4 : 0.8) * (band + 1) / bands;
    polyline(pen, points.slice(band * length, (band + 1) * length + 1));
    pen.stroke();
  }
  pen.globalAlpha = 1;
}

/** A dot in its 95 % circle. The dot is hollow unless the fix is ok, and grey where the agent was last seen. */
function paintAgent(pen, view, { agent, at, isSelected }, dotPx) {
  const colour = hasPosition(agent) ? colourOf(agent) : theme.soft;
  const radiusPx = agent.fix.radius95_m * view.scale;
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 1 });
  if (radiusPx > dotPx) {
    circle(pen, at, radiusPx);
    pen.globalAlpha = radiusPx > 100 ? 0.05 : 0.16;
    pen.fill();
    pen.globalAlpha = 0.6;
    pen.stroke();
    pen.globalAlpha = 1;
  }

  const isOk = agent.fix.status === "ok";
  circle(pen, at, dotPx - (isOk ? 0 : 0.75));
  Object.assign(pen, { fillStyle: isOk ? colour : theme.panel, lineWidth: 1.5 });
  pen.fill();
  if (!isOk) {
    pen.stroke();
  }
  if (isSelected) {
    pen.strokeStyle = theme.ink;
    circle(pen, at, dotPx + 5);
    pen.stroke();
  }
}
