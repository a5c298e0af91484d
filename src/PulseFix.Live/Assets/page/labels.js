// Names beside the marks on the map. Each takes the first place round its mark that covers no other mark or name, or is left out.

import { theme } from "./theme.js";

const HEIGHT_PX = 14;
const GAP_PX = 9;
const MARK_PX = 5;
const MOST_CHARACTERS = 18;

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < HEIGHT_PX;

export class Labels {
  #placed = [];
  #pen;
  #view;

  /** `marks` are the points of the screen that must stay in sight. */
  constructor(pen, view, marks) {
    this.#placed = marks.map(({ x, y }) => ({ x: x - MARK_PX, y, width: 2 * MARK_PX }));
    [this.#pen, this.#view] = [pen, view];
    Object.assign(pen, { font: "600 12px system-ui", textBaseline: "middle", strokeStyle: theme.ground, lineWidth: 3 });
  }

  add(id, at, colour) {
    const text = id.length > MOST_CHARACTERS ? `${id.slice(0, MOST_CHARACTERS - 1)}…` : id;
    const { width } = this.#pen.measureText(text);
    const corners = [at.x + GAP_PX, at.x - GAP_PX - width].flatMap(x => [at.y - GAP_PX, at.y + GAP_PX].map(y => ({ x, y, width })));
    const ends = [at.y - HEIGHT_PX - 2, at.y + HEIGHT_PX + 2].map(y => ({ x: at.x - width / 2, y, width }));
    const box = [...corners, ...ends].find(place => this.#isFree(place));
    if (box) {
      this.#placed.push(box);
      this.#pen.fillStyle = colour;
      this.#pen.strokeText(text, box.x, box.y);
      this.#pen.fillText(text, box.x, box.y);
    }
  }

  #isFree(box) {
    const isInView = box.x > 0 && box.x + box.width < this.#view.width && box.y > HEIGHT_PX / 2 && box.y < this.#view.height;
    return isInView && !this.#placed.some(other => overlap(box, other));
  }
}
