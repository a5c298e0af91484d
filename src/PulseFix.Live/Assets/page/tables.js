// The tables of anchors and agents. In both, those that need a look stand first.

import { hasHostOffset } from "./anchors.js";
import { Listing } from "./listing.js";
import { byId, duration, fixed, offset, setText } from "./text.js";
import { colourOf } from "./theme.js";

// The anchors leave room for the first agents below them.
const ANCHOR_ROWS = 12;
const AGENT_ROWS = 50;

// The most characters for which a phone has room beside all the columns.
const SHORT_ID = 4;

// Coasting comes and goes with a lost packet, and would keep the rows jumping.
const AGENT_RANKS = { no_fix: 0, ambiguous: 1, poor_geometry: 2, coasting: 3, ok: 3 };

const idOrder = new Intl.Collator("en", { numeric: true });

const countOf = (items, status) => items.filter(item => item.status === status).length;

const okShare = items => `${countOf(items, "ok").toLocaleString("en")} of ${items.length.toLocaleString("en")} ok`;

/** Gives the function that shows the anchors. `onShown` is called after it, and `onPick` with the id of a row that is clicked. */
export function anchorTable(anchors, onShown, onPick) {
  const table = byId("anchors");
  const listing = new Listing(table.parentElement, "anchor", ANCHOR_ROWS, show, onPick);
  function show() {
    const all = anchors.all;
    const unmeasured = countOf(all, "unmeasured");
    const counts = [(countOf(all, "ok") > 0 || unmeasured === 0) && okShare(all), unmeasured > 0 && `${unmeasured} unmeasured`];
    setText(byId("anchor-count"), counts.filter(Boolean).join(", "));
    table.classList.toggle("long-ids", all.some(anchor => anchor.id.length > SHORT_ID));
    table.classList.toggle("with-hosts", all.some(hasHostOffset));
    anchors.found = new Set(listing.show(all, anchors.selected, fillAnchor));
    onShown();
  }
  return show;
}

/** Gives the function that shows the agents. */
export function agentTable(fleet, onPick) {
  const listing = new Listing(byId("agents").parentElement, "agent", AGENT_ROWS, show, onPick);
  function show() {
    const all = [...fleet.agents.values()].map(agent => ({ id: agent.id, status: agent.fix.status, agent }));
    all.sort((a, b) => AGENT_RANKS[a.status] - AGENT_RANKS[b.status] || idOrder.compare(a.id, b.id));
    setText(byId("agent-count"), all.length > 0 ? okShare(all) : "");
    listing.show(all, fleet.selected, fillAgent);
  }
  return show;
}

function fillAnchor(row, anchor) {
  const heard = anchor.age_s === null ? "never" : anchor.age_s < 1 ? "now" : duration(anchor.age_s);
  row.style.setProperty("--share", `${100 * anchor.confidence}%`);
  row.lastElementChild.title = anchor.host_delay_s === null ? "" : `Its rows come up to ${fixed(anchor.host_delay_s, 2)} s late`;
  const confidence = fixed(anchor.measured ? anchor.confidence : null, 2);
  return [fixed(anchor.drift_ppm, 2), confidence, fixed(anchor.packet_rate_hz, 1), heard, offset(anchor.host_offset_s)];
}

function fillAgent(row, { agent }) {
  const { x_m, y_m, z_m, radius95_m, vertical95_m } = agent.fix;
  row.style.setProperty("--colour", colourOf(agent));
  return [...[x_m, y_m, radius95_m, z_m].map(metres => fixed(metres, 2)), vertical95_m === 0 ? "given" : fixed(vertical95_m, 2)];
}
