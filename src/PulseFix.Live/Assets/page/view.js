// Which part of the site the map shows, and the gestures that change it. Both axes always have one scale.

const MARGIN_PX = 44;
const LEAST_SPAN_METRES = 2;
const PIXELS_PER_METRE = { least: 0.05, most: 2000 };

// A pointer that moves less than this between down and up has clicked.
const CLICK_PX = 5;

export class View {
  width = 1;
  height = 1;
  scale = 1;
  #centre = { x: 0, y: 0 };
  #bounds = [0, 0, 1, 1];

  /** Whether it follows the site's bounds, as it does until the user pans or zooms. */
  isFitted = true;

  toScreen({ x, y }) {
    return { x: this.width / 2 + (x - this.#centre.x) * this.scale, y: this.height / 2 - (y - this.#centre.y) * this.scale };
  }

  toSite({ x, y }) {
    return { x: this.#centre.x + (x - this.width / 2) / this.scale, y: this.#centre.y - (y - this.height / 2) / this.scale };
  }

  /** Whether a point of the screen is on the map. */
  shows({ x, y }) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /** Takes the size of the map in pixels, and the site's [xmin, ymin, xmax, ymax]. */
  frame(width, height, bounds) {
    [this.width, this.height, this.#bounds] = [width, height, bounds];
    if (this.isFitted) {
      this.fit();
    }
  }

  fit() {
    const [left, bottom, right, top] = this.#bounds;
    const margin = Math.min(MARGIN_PX, this.width / 14);
    const scaleFor = (pixels, metres) => Math.max(1, pixels - 2 * margin) / Math.max(metres, LEAST_SPAN_METRES);
    this.scale = Math.min(scaleFor(this.width, right - left), scaleFor(this.height, top - bottom));
    this.#centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    this.isFitted = true;
  }

  /** Puts a place in the middle, and zooms in until at most so many metres are in view. */
  visit(place, metres) {
    this.scale = Math.max(this.scale, Math.max(this.width, this.height) / metres);
    this.#centre = place;
    this.isFitted = false;
  }

  pan(dx, dy) {
    this.#centre = { x: this.#centre.x - dx / this.scale, y: this.#centre.y + dy / this.scale };
    this.isFitted = false;
  }

  /** Zooms about a point of the screen, which stays where it is. */
  zoom(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    const held = this.toSite(about);
    this.scale = Math.min(Math.max(this.scale * factor, PIXELS_PER_METRE.least), PIXELS_PER_METRE.most);
    const moved = this.toScreen(held);
    this.pan(about.x - moved.x, about.y - moved.y);
  }
}

/** Lets a drag pan the view, and the wheel or a pinch zoom it. */
export function addGestures(canvas, view, onChange, onClick) {
  const pointers = new Map();
  const at = event => ({ x: event.offsetX, y: event.offsetY });
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  let isDrag = false;

  canvas.addEventListener("pointerdown", event => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at(event));
    isDrag = pointers.size > 1;
  });
  canvas.addEventListener("pointermove", event => {
    const [from, to] = [pointers.get(event.pointerId), at(event)];
    if (!from || !(isDrag ||= distance(from, to) > CLICK_PX)) {
      return;
    }
    const other = [...pointers.values()].find(point => point !== from);
    if (other) {
      view.zoom(distance(to, other) / Math.max(1, distance(from, other)), other);
    } else {
      view.pan(to.x - from.x, to.y - from.y);
    }
    pointers.set(event.pointerId, to);
    onChange();
  });
  canvas.addEventListener("pointerup", event => {
    if (pointers.delete(event.pointerId) && !isDrag) {
      onClick(at(event));
    }
  });
  canvas.addEventListener("pointercancel", event => pointers.delete(event.pointerId));
  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    view.zoom(Math.exp(-event.deltaY / 500), at(event));
    onChange();
  }, { passive: false });
}
