// Connects the server's interface to the map and the panel.

import { poll } from "./api.js";
import { Fleet } from "./fleet.js";
import { SiteMap } from "./map.js";
import { showAgents, showAnchors } from "./tables.js";
import { showStatus, showUnreachable } from "./status.js";

const PANEL_MS = 400;

// A few agents glide at ten updates a second. A thousand would only load the server and the browser.
const fixesPauseMs = agents => Math.min(100 + agents / 5, 1000);

const fleet = new Fleet();
const map = new SiteMap(document.getElementById("map"), fleet);
const search = document.getElementById("search");
const showFleet = () => showAgents(fleet, search);

search.addEventListener("input", showFleet);
fleet.addEventListener("select", showFleet);

poll(["api/fixes"], () => fixesPauseMs(fleet.agents.size), fixes => fleet.update(fixes, performance.now()));

poll(["api/status", "api/anchors"], () => PANEL_MS, (status, anchors) => {
  map.setSite(status, anchors);
  showStatus(status, anchors);
  showAnchors(anchors);
  showFleet();
}, showUnreachable);
