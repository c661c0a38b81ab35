
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const drawing = data.runs[0].drawing;
const slider = byId("time");

function fillText() {
  document.title = data.title + " · Earshot simulation";
  byId("title").textContent = data.title;
  byId("description").textContent = data.description.join(" ");
  data.table.forEach((cells, row) => {
    const line = add(byId("table"), "tr");
    // A variant's name has a line for each setting, which may break again after its equals sign.
    const shown = row === 0 ? cells.map((name) => name.replace(/,? (?=\S+=)/g, "\n").replace(/=|\.(?=[a-z])/g, "$&\u200b")) : cells;
    shown.forEach((text, column) => add(line, row && column ? "td" : "th", {}, text));
  });
  byId("table").style.setProperty("--variants", data.runs.length);
  document.querySelector(".top").classList.toggle("wide", data.runs.length > 3 || data.table.some((cells) => cells.join("").length > 56));
  data.runs.forEach((run, i) => {
    add(byId("variant"), "option", { value: i }, run.name);
    const entry = add(byId("legend"), "span");
    add(entry, "i", { class: "stroke", style: `background: var(--s${i})` });
    entry.append(run.name);
  });
  add(byId("legend"), "span", {}, `Seed ${data.runs[0].seed}. The warm-up is shaded.`);
  byId("variant").hidden = data.runs.length < 2;
  byId("warnings").hidden = data.warnings.length === 0;
  data.warnings.forEach((text) => add(byId("warnings").lastElementChild, "li", {}, text));
  byId("drawn").textContent = [
    map.hasPlaces ? "" : "The file has no positions, so distances follow hops.",
    data.names.length > 155 ? "Views are judged by a sample of peers." : "",
    drawing.oneLinkIn > 1 ? `One link in ${drawing.oneLinkIn} is drawn.` : "",
    "Click or tap a node to pick it. Drag to move, pinch or use Ctrl and the wheel to zoom, double-click to reset.",
  ].join(" ");
}

function describe(links, states) {
  const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
  const node = map.chosen();
  if (node < 0) {
    const wrong = states.replace(/[0x]/g, "").length;
    return `${count(links.length, "link")} shown; ${count(wrong, "node")} with something wrong in view.`;
  }
  const own = count(links.filter((ends) => ends.includes(node)).length, "link");
  const view = states[node] === "0" ? "its view is right" : `up to ${Math.round((100 * states[node]) / 9)}% of its view is wrong`;
  return `${data.names[node]}: ${states[node] === "x" ? "crashed" : own + "; " + view}.`;
}

function show() {
  const frame = Number(slider.value);
  const states = data.runs[byId("variant").value].states[frame];
  byId("status").textContent = describe(map.draw(frame, states), states);
  byId("clock").textContent = clock(drawing.times[frame]) + " / " + clock(data.duration);
  cursors.forEach((move) => move(drawing.times[frame]));
}

function seek(time) {
  slider.value = drawing.times.filter((other) => other < time).length;
  show();
}

let player = 0;

function pause() {
  clearInterval(player);
  player = 0;
  byId("play").textContent = "Play";
}

function play() {
  if (slider.value === slider.max) seek(0);
  byId("play").textContent = "Pause";
  player = setInterval(() => {
    slider.stepUp();
    show();
    if (slider.value === slider.max) pause();
  }, Math.max(50, Math.min(400, 20000 / drawing.times.length)));
}

/** Returns the node that the text names best: all of a name or an id before a part, and the same case before another. */
function nodeNamed(text) {
  const whole = (name, wanted) => name === wanted || name.endsWith(` (${wanted})`) || name.startsWith(wanted + " (");
  const part = (name, wanted) => name.includes(wanted);
  for (const fits of [whole, part]) {
    for (const fold of [(name) => name, (name) => name.toLowerCase()]) {
      const node = data.names.findIndex((name) => fits(fold(name), fold(text)));
      if (node >= 0) return node;
    }
  }
  return -1;
}

function find() {
  const wanted = byId("find").value.trim().normalize();
  const node = wanted ? nodeNamed(wanted) : -1;
  byId("unfound").textContent = wanted && node < 0 ? `No node matches “${wanted}”.` : "";
  map.reveal(node);
  show();
}

/** Reads 90, 90s, 1.5m, 1m30s, 1:30 or 1:02:30. Anything else is NaN. */
function secondsOf(text) {
  if (/^\d+(:\d+){0,2}(\.\d+)?$/.test(text)) return text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  const parts = /^(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?$/i.exec(text);
  return text && parts ? 3600 * (parts[1] ?? 0) + 60 * (parts[2] ?? 0) + Number(parts[3] ?? 0) : NaN;
}

// A link such as report.html#t=1:30&node=alice leads to that time and node.
function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const time = secondsOf(link.get("t")?.trim() ?? "");
  if (!Number.isNaN(time)) {
    pause();
    seek(time);
  }
  if (link.has("node")) {
    byId("find").value = link.get("node");
    find();
  }
  if (link.has("t") && Number.isNaN(time)) {
    byId("unfound").textContent = `“${link.get("t")}” is no time. Write 90, 90s or 1:30.`;
  } else if (!link.has("node")) {
    byId("unfound").textContent = "";
  }
}

const map = new NetworkMap(byId("map"), data.names, drawing, show);
const percent = { factor: 100, suffix: "%" };
const cursors = [
  ["False absence", "The share of reachable peers that nodes call absent.", (run) => run.falseAbsence, percent],
  ["Stale presence", "The share of peers called present that are out of reach.", (run) => run.stalePresence, percent],
  ["Traffic", "Bytes a second that a node sends, with headers.", (run) => run.traffic, { factor: 1, suffix: "" }],
  ["Channel load", "The share of the time in which a node sends or senses a signal.", (run) => run.channelLoad, percent],
].map((plot) => addTimePlot(byId("curves"), data, ...plot, seek));
new Set(data.runs.flatMap((run) => Object.keys(run.delays))).forEach((event) => addDelayPlot(byId("delays"), data, event));
byId("delays-heading").hidden = !byId("delays").hasChildNodes();
fillText();

slider.max = drawing.times.length - 1;
slider.addEventListener("input", show);
byId("variant").addEventListener("change", show);
byId("find").addEventListener("input", find);
byId("play").addEventListener("click", () => (player ? pause() : play()));
addEventListener("resize", show);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", show);
addEventListener("hashchange", followLink);

seek(data.warmUp);
followLink();
