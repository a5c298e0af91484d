// What the page remembers of the agents: their latest fixes, their trails, and which one is selected.

const TRAIL_SECONDS = 15;

// All trails together have at most this many points, so a crowd gets short ones.
const TRAIL_POINTS = 6000;

// A step longer than any agent makes between two updates is a new start, and no trail joins it.
const JUMP_METRES = 5;

export class Fleet extends EventTarget {
  /** By id: { id, fix, shade, trail, from, movedAt, glideMs }. */
  agents = new Map();
  selected = null;
  #shades = 0;
  #updatedAt = 0;

  update(fixes, now) {
    const earlier = this.agents;
    const glideMs = Math.min(now - this.#updatedAt, 500);
    this.agents = new Map();
    this.#updatedAt = now;
    for (const fix of fixes) {
      const agent = earlier.get(fix.agent) ?? { id: fix.agent, shade: this.#shades++, trail: [] };
      if (agent.fix?.time_s !== fix.time_s) {
        move(agent, fix, now, glideMs, Math.max(2, TRAIL_POINTS / fixes.length));
      }
      this.agents.set(agent.id, agent);
    }
    this.dispatchEvent(new Event("update"));
  }

  /** Selects an agent, or none if it is selected already. */
  toggle(id) {
    this.selected = id === this.selected ? null : id;
    this.dispatchEvent(new Event("select"));
  }
}

export const hasPosition = agent => agent.fix.x_m !== null;

/** Where to draw an agent, which glides to its latest position. One without a fix stays where it was last seen, if anywhere. */
export function placeOf(agent, now) {
  const to = agent.trail.at(-1);
  if (!to) {
    return null;
  }
  const share = Math.min(1, Math.max(0, now - agent.movedAt) / agent.glideMs);
  return { x: agent.from.x + share * (to.x - agent.from.x), y: agent.from.y + share * (to.y - agent.from.y) };
}

function move(agent, fix, now, glideMs, mostPoints) {
  const wasPlaced = agent.fix && hasPosition(agent) && agent.fix.time_s < fix.time_s;
  const from = placeOf(agent, now);
  agent.fix = fix;
  if (!hasPosition(agent)) {
    return;
  }

  const to = { x: fix.x_m, y: fix.y_m, seconds: fix.time_s };
  const continues = wasPlaced && Math.hypot(to.x - from.x, to.y - from.y) < JUMP_METRES;
  const trail = continues ? agent.trail.filter(point => to.seconds - point.seconds < TRAIL_SECONDS) : [];
  Object.assign(agent, { trail: [...trail, to].slice(-mostPoints), from: continues ? from : to, movedAt: now, glideMs });
}
