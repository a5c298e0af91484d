// The map: a floor plan, and over it a canvas that is repainted while something moves.

import { placeOf } from "./fleet.js";
import { paint } from "./paint.js";
import { View, addGestures } from "./view.js";

const ZOOM_STEP = 1.6;
const PICK_PX = 18;

// Beyond this many agents, gliding between updates costs more than it shows.
const MOST_GLIDING = 200;
const GLIDE_MS = 500;

export class SiteMap {
  #view = new View();
  #anchors = [];
  #bounds = [0, 0, 1, 1];
  #planBounds = null;
  #paintUntil = 0;
  #isScheduled = false;
  #fleet;
  #canvas;
  #plan;

  constructor(element, fleet) {
    this.#fleet = fleet;
    this.#canvas = element.querySelector("canvas");
    this.#plan = element.querySelector("img");
    const repaint = () => this.#repaint();
    const button = (id, action) => element.querySelector(id).addEventListener("click", () => {
      action();
      repaint();
    });

    button("#zoom-in", () => this.#view.zoom(ZOOM_STEP));
    button("#zoom-out", () => this.#view.zoom(1 / ZOOM_STEP));
    button("#zoom-fit", () => this.#view.fit());
    addGestures(this.#canvas, this.#view, repaint, point => this.#pick(point));
    new ResizeObserver(repaint).observe(element);
    fleet.addEventListener("select", repaint);
    fleet.addEventListener("update", () => this.#repaint(fleet.agents.size <= MOST_GLIDING ? GLIDE_MS : 0));
  }

  setSite(status, anchors) {
    const boxes = [status.space, status.floor_plan, ...anchors.map(({ x_m, y_m }) => [x_m, y_m, x_m, y_m])].filter(Boolean);
    this.#bounds = [Math.min, Math.min, Math.max, Math.max].map((extreme, side) => extreme(...boxes.map(box => box[side])));
    this.#anchors = anchors;
    if (String(status.floor_plan) !== String(this.#planBounds)) {
      this.#planBounds = status.floor_plan;
      this.#plan.hidden = !status.floor_plan;
      this.#plan.src = status.floor_plan ? "floor-plan" : "";
    }
    this.#repaint();
  }

  #repaint(forMs = 0) {
    this.#paintUntil = Math.max(this.#paintUntil, performance.now() + forMs);
    if (!this.#isScheduled) {
      this.#isScheduled = true;
      requestAnimationFrame(() => this.#paint());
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
    paint(pen, view, this.#anchors, this.#fleet, this.#fleet.agents.size <= MOST_GLIDING ? now : Infinity);
    this.#isScheduled = false;
    if (now < this.#paintUntil) {
      this.#repaint();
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

  #pick(point) {
    let nearest = { id: null, pixels: PICK_PX };
    for (const agent of this.#fleet.agents.values()) {
      const place = placeOf(agent, Infinity);
      const { x, y } = place ? this.#view.toScreen(place) : {};
      const pixels = Math.hypot(x - point.x, y - point.y);
      nearest = pixels < nearest.pixels ? { id: agent.id, pixels } : nearest;
    }
    this.#fleet.toggle(nearest.id);
  }
}
