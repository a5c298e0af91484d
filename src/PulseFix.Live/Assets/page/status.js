// The state of the feed and the warnings, in plain words.

import { byId, counted, duration, fixed, sentence, setText, showEach } from "./text.js";

// More sick anchors of one kind than this share one warning.
const MOST_NAMED = 3;

// The server's notices that the present state already covers. They appear in the history only.
const COVERED = new Set(["anchor_silent", "anchor_back", "anchor_unheard", "anchor_blocked", "connected", "disconnected", "file_ended"]);
const RECENT_SECONDS = 60;

// A smaller bias is noise, and says nothing of the cause.
const TELLING_BIAS_METRES = 0.1;

const FEED_STATES = {
  live: () => ["Live", "good", ""],
  waiting: status => ["Waiting", "warn", status.bad_rows > 0
    ? `Data is coming from ${status.input}, but none of it can be read. See the warnings.`
    : `Waiting for the first row from ${status.input}.`],
  stale: status => ["Stale", "bad", `The feed is stale: no row has come for ${duration(status.row_age_s)}.`],
  disconnected: status => ["Disconnected", "bad", `${status.input} is not connected (${status.problem}). Trying again.`],
  ended: () => ["Ended", "idle", "The feed has ended. This is its last picture."],
};

function showFeed(word, level, explanation) {
  const [feed, banner] = [byId("feed"), byId("banner")];
  setText(feed, word);
  setText(banner, explanation);
  feed.dataset.level = banner.dataset.level = level;
  banner.hidden = explanation === "";
  document.body.classList.toggle("outdated", level === "bad");
  document.title = level === "good" ? "PulseFix" : `${word} · PulseFix`;
}

export function showUnreachable() {
  showFeed("Offline", "bad", "The server does not answer, so this picture is stale. Trying again.");
  showList(byId("warnings"), [["bad", "The server does not answer."]]);
}

export function showStatus(status, anchors) {
  const feed = FEED_STATES[status.feed](status);
  showFeed(...feed);
  byId("simulated").hidden = !status.simulated;
  setText(byId("input"), status.input);
  setText(byId("counts"), counts(status));

  // While no rows come, every anchor is silent, and blaming each would hide the cause.
  const hasRows = status.feed === "live" || status.feed === "ended";
  const warnings = [
    ...(hasRows ? anchorWarnings(anchors) : [[feed[1], feed[2]]]),
    ...status.outputs.filter(output => output.problem).map(output => ["bad", `No data reaches ${output.name} (${output.problem}).`]),
    ...recentNotices(status.warnings).map(({ message }) => ["warn", sentence(message)]),
  ];
  showList(byId("warnings"), warnings.length > 0 ? warnings : [["good", "All is well."]]);
  showHistory(status);
}

/** Of many, the newest of each kind, so that one kind does not hide the others. */
function recentNotices(notices) {
  const recent = notices.filter(({ code, age_s }) => !COVERED.has(code) && age_s < RECENT_SECONDS);
  const isNewestOfKind = notice => recent.find(other => other.code === notice.code) === notice;
  return recent.length > MOST_NAMED ? recent.filter(isNewestOfKind).slice(0, MOST_NAMED) : recent;
}

function showHistory(status) {
  const history = byId("history");
  history.hidden = status.warnings.length === 0;
  setText(history.querySelector("summary"), `History (${status.warnings.length})`);
  showList(history.querySelector("ul"), status.warnings.map(({ message, age_s }) => ["idle", `${duration(age_s)} ago: ${message}`]));
}

function showList(list, items) {
  showEach(list, items, () => document.createElement("li"), (item, [level, text]) => {
    item.dataset.level = level;
    setText(item, text);
  });
}

function anchorWarnings(anchors) {
  const about = (status, level, summary, describe) => {
    const sick = anchors.filter(anchor => anchor.status === status);
    return sick.length > MOST_NAMED
      ? [[level, `${counted(sick.length, "anchor")} ${summary}; search the table for “${status}”.`]]
      : sick.map(anchor => [level, `Anchor ${anchor.id} ${describe(anchor)}`]);
  };
  return [
    ...about("distrusted", "warn", "are distrusted", anchor => anchor.bias_m > TELLING_BIAS_METRES
      ? `reads ${fixed(anchor.bias_m, 2)} m too long and is discounted. Its path is blocked, or it has moved.`
      : "disagrees with the others and is discounted. Check its position in the site file."),
    ...about("silent", "bad", "are silent", anchor => `has been silent for ${duration(anchor.age_s)}. Check its power.`),
    ...about("unheard", "bad", "have never been heard", () => "has never been heard. Check its power, and its id in the site file."),
  ];
}

function counts(status) {
  const lines = [[counted(status.rows, "row"), counted(status.bad_rows, "bad row"), counted(status.lost_messages, "lost message")]];
  const inUse = status.outputs.filter(output => output.kind !== "events" || output.connections > 0);
  for (const { kind, name, connections, dropped_fixes } of inUse) {
    lines.push([
      `${kind}: ${name}`,
      connections !== null && counted(connections, "connection"),
      dropped_fixes > 0 && `${dropped_fixes.toLocaleString("en")} dropped`,
    ]);
  }
  return lines.map(parts => parts.filter(Boolean).join(" · ")).join("\n");
}
