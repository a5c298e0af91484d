// The map: a floor plan, and over it a canvas that is repainted while something moves.

import { placeOf } from "./fleet.js";
import { paint } from "./paint.js";
import { ANCHOR_CROWD } from "./paint-anchors.js";
import { View, addGestures } from "./view.js";

const ZOOM_STEP = 1.6;
const PICK_PX = 18;

// What is picked in a table is shown with this much of a large site around it: its neighbours, and theirs.
const VISIT_METRES = 80;

// Beyond this many agents, gliding between updates costs more than it shows.
const MOST_GLIDING = 200;
const GLIDE_MS = 500;

export class SiteMap {
  #view = new View();
  #area = null;
  #bounds = [0, 0, 1, 1];
  #planBounds = null;
  #paintUntil = 0;
  #isScheduled = false;
  #anchors;
  #fleet;
  #canvas;
  #plan;

  constructor(element, anchors, fleet) {
    this.#anchors = anchors;
    this.#fleet = fleet;
    this.#canvas = element.querySelector("canvas");
    this.#plan = element.querySelector("img");
    const repaint = () => this.repaint();
    const button = (id, action) => document.querySelector(id).addEventListener("click", () => {
      action();
      repaint();
    });

    button("#zoom-in", () => this.#view.zoom(ZOOM_STEP));
    button("#zoom-out", () => this.#view.zoom(1 / ZOOM_STEP));
    button("#zoom-fit", () => this.#view.fit());
    addGestures(this.#canvas, this.#view, repaint, point => this.#pick(point));
    new ResizeObserver(repaint).observe(element);
    fleet.addEventListener("select", repaint);
    fleet.addEventListener("update", () => this.repaint(fleet.agents.size <= MOST_GLIDING ? GLIDE_MS : 0));
  }

  setSite(status) {
    // The space and the floor plan are the whole site's, of which a server with an area has only a part.
    const around = status.area ? [] : [status.space, status.floor_plan].filter(Boolean);
    const boxes = [...around, ...this.#anchors.all.map(({ x_m, y_m }) => [x_m, y_m, x_m, y_m])];
    this.#bounds = [Math.min, Math.min, Math.max, Math.max].map((extreme, side) => extreme(...boxes.map(box => box[side])));
    this.#area = status.area;
    if (String(status.floor_plan) !== String(this.#planBounds)) {
      this.#planBounds = status.floor_plan;
      this.#plan.hidden = !status.floor_plan;
      this.#plan.src = status.floor_plan ? "floor-plan" : "";
    }
    this.repaint();
  }

  visitAnchor(id) {
    const { x_m, y_m } = this.#anchors.all.find(anchor => anchor.id === id);
    this.#anchors.toggle(id);
    this.#visit(this.#anchors.selected !== null && { x: x_m, y: y_m });
  }

  visitAgent(id) {
    this.#fleet.toggle(id);
    const agent = this.#fleet.agents.get(this.#fleet.selected);
    this.#visit(agent && placeOf(agent, Infinity));
  }

  repaint(forMs = 0) {
    this.#paintUntil = Math.max(this.#paintUntil, performance.now() + forMs);
    if (!this.#isScheduled) {
      this.#isScheduled = true;
      requestAnimationFrame(() => this.#paint());
    }
  }

  /** Goes to a place, unless it is easily seen already. */
  #visit(place) {
    if (place && (this.#anchors.all.length > ANCHOR_CROWD || !this.#view.shows(this.#view.toScreen(place)))) {
      this.#view.visit(place, VISIT_METRES);
      this.#canvas.scrollIntoView({ block: "nearest" });
      this.repaint();
    }
  }

  #paint() {
    const [canvas, view, now] = [this.#canvas, this.#view, performance.now()];
    view.frame(canvas.clientWidth, canvas.clientHeight, this.#bounds);
    this.#layPlan();

    // On a phone, a drag scrolls the page until the user has zoomed in.
    canvas.classList.toggle("zoomed", !view.isFitted);
    const [width, height] = [view.width, view.height].map(pixels => Math.round(pixels * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) {
      [canvas.width, canvas.height] = [width, height];
    }

    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(pen, view, this.#area, this.#anchors, this.#fleet, this.#fleet.agents.size <= MOST_GLIDING ? now : Infinity);
    this.#isScheduled = false;
    if (now < this.#paintUntil) {
      this.repaint();
    }
  }

  #layPlan() {
    if (this.#planBounds) {
      const [left, bottom, right, top] = this.#planBounds;
      const corner = this.#view.toScreen({ x: left, y: top });
      Object.assign(this.#plan.style, {
        left: `${corner.x}px`,
        top: `${corner.y}px`,
        width: `${(right - left) * this.#view.scale}px`,
        height: `${(top - bottom) * this.#view.scale}px`,
      });
    }
  }

  /** Selects the agent or the anchor that is nearest to a click, or else nothing. */
  #pick(point) {
    const marks = [
      ...[...this.#fleet.agents.values()].map(agent => ({ owner: this.#fleet, id: agent.id, place: placeOf(agent, Infinity) })),
      ...this.#anchors.all.map(({ id, x_m, y_m }) => ({ owner: this.#anchors, id, place: { x: x_m, y: y_m } })),
    ];
    let nearest = { pixels: PICK_PX };
    for (const mark of marks.filter(({ place }) => place)) {
      const { x, y } = this.#view.toScreen(mark.place);
      const pixels = Math.hypot(x - point.x, y - point.y);
      nearest = pixels < nearest.pixels ? { ...mark, pixels } : nearest;
    }
    for (const owner of [this.#fleet, this.#anchors]) {
      owner.toggle(owner === nearest.owner ? nearest.id : null);
    }
  }
}
