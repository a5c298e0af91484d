// A table that stays short however many items it has: a search by id and state, and more rows on request.

import { counted, setText, showEach } from "./text.js";

const SEARCH_FROM = 10;
const MORE_ROWS = 50;

const LEVELS = { ok: "good", unmeasured: "idle", silent: "bad", unheard: "bad", no_fix: "bad" };

const stateWord = status => status.replace("_", " ");

export class Listing {
  #most;
  #noun;
  #table;
  #search;
  #note;
  #more;
  #onPick;

  /** `onChange` is called when the rows must be shown again, and `onPick` with the id of a row that is clicked. */
  constructor(section, noun, firstRows, onChange, onPick) {
    this.#most = firstRows;
    this.#noun = noun;
    this.#onPick = onPick;
    this.#table = section.querySelector("table");
    this.#search = section.querySelector("input");
    this.#note = section.querySelector(".note span");
    this.#more = section.querySelector(".note button");
    this.#search.addEventListener("input", () => {
      this.#most = firstRows;
      onChange();
    });
    this.#more.addEventListener("click", () => {
      this.#most += MORE_ROWS;
      onChange();
    });
  }

  /**
   * Shows the first items that match, and the selected one in any case. An item has an `id` and a `status`. `fill` is given its row and
   * returns the texts of its other cells. The result is what a search has found.
   */
  show(items, selectedId, fill) {
    const query = this.#search.value.trim().toLowerCase();
    const matching = query === "" ? items : matches(items, query);
    const listed = matching.slice(0, this.#most);
    const selected = items.find(item => item.id === selectedId);
    const rest = matching.length - listed.length;
    if (selected && !listed.includes(selected)) {
      listed.unshift(selected);
    }

    this.#search.hidden = items.length < SEARCH_FROM && query === "";
    this.#more.hidden = rest === 0;
    setText(this.#note, this.#noteOn(items.length, matching.length, rest));
    showEach(this.#table.tBodies[0], listed, () => this.#newRow(), (row, item) => {
      const button = row.querySelector("button");
      setText(button, button.title = item.id);
      button.setAttribute("aria-pressed", item === selected);
      row.dataset.level = LEVELS[item.status] ?? "warn";
      [stateWord(item.status), ...fill(row, item)].forEach((text, index) => setText(row.cells[index + 1], text));
    });
    return query === "" ? [] : matching;
  }

  #newRow() {
    const row = document.createElement("tr");
    row.append(...Array.from(this.#table.tHead.rows[0].cells, () => document.createElement("td")));
    const button = row.cells[0].appendChild(document.createElement("button"));
    row.addEventListener("click", () => this.#onPick(button.textContent));
    return row;
  }

  #noteOn(all, matching, rest) {
    if (matching === 0) {
      return all === 0 ? `No ${this.#noun} is being heard.` : `No ${this.#noun} has such an id or state.`;
    }
    return rest > 0 ? `And ${counted(rest, `more ${this.#noun}`)}.` : "";
  }
}

/** The very id comes first, since A1 is also a part of a hundred others. */
function matches(items, query) {
  const isExact = item => item.id.toLowerCase() === query;
  const isWanted = item => item.id.toLowerCase().includes(query) || (query.length > 1 && stateWord(item.status).startsWith(query));
  return items.filter(isWanted).sort((a, b) => isExact(b) - isExact(a));
}
