// Names beside the marks on the map. Each takes the first free corner of its mark, and is left out if there is none.

import { theme } from "./theme.js";

const HEIGHT_PX = 14;
const GAP_PX = 9;
const MOST_CHARACTERS = 18;

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < HEIGHT_PX;

export class Labels {
  #placed = [];
  #pen;
  #view;

  constructor(pen, view) {
    [this.#pen, this.#view] = [pen, view];
    Object.assign(pen, { font: "600 12px system-ui", textBaseline: "middle", strokeStyle: theme.ground, lineWidth: 3 });
  }

  add(id, at, colour) {
    const text = id.length > MOST_CHARACTERS ? `${id.slice(0, MOST_CHARACTERS - 1)}…` : id;
    const { width } = this.#pen.measureText(text);
    const box = [at.x + GAP_PX, at.x - GAP_PX - width]
      .flatMap(x => [{ x, y: at.y - GAP_PX, width }, { x, y: at.y + GAP_PX, width }])
      .find(corner => this.#isFree(corner));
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
