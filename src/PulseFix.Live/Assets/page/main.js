// Connects the server's interface to the map and the panel.

import { Anchors } from "./anchors.js";
import { poll } from "./api.js";
import { Fleet } from "./fleet.js";
import { SiteMap } from "./map.js";
import { agentTable, anchorTable } from "./tables.js";
import { showStatus, showUnreachable } from "./status.js";

// A few agents glide at ten updates a second. A thousand would only load the server and the browser, and so would a thousand anchors.
const fixesPauseMs = agents => Math.min(100 + agents / 5, 1000);
const panelPauseMs = anchors => Math.max(400, anchors);

const anchors = new Anchors();
const fleet = new Fleet();
const map = new SiteMap(document.getElementById("map"), anchors, fleet);
const showAnchors = anchorTable(anchors, () => map.repaint(), id => map.visitAnchor(id));
const showAgents = agentTable(fleet, id => map.visitAgent(id));

anchors.addEventListener("select", showAnchors);
fleet.addEventListener("select", showAgents);

poll(["api/fixes"], () => fixesPauseMs(fleet.agents.size), fixes => fleet.update(fixes, performance.now()));

poll(["api/status", "api/anchors"], () => panelPauseMs(anchors.all.length), (status, reports) => {
  anchors.update(reports);
  map.setSite(status);
  showStatus(status, anchors.all);
  showAnchors();
  showAgents();
}, showUnreachable);
