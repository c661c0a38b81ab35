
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
    const shown = row === 0 && data.runs.length > 1 ? cells.map((name) => name.replaceAll("=", "=\n")) : cells;
    shown.forEach((text, column) => add(line, row && column ? "td" : "th", {}, text));
  });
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
    "Drag to move, zoom with Ctrl and the wheel, double-click to reset.",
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

function find() {
  const wanted = byId("find").value.trim().toLowerCase();
  const names = data.names.map((name) => name.toLowerCase());
  map.found = names.includes(wanted) || !wanted ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  show();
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

// A link such as report.html#t=90&node=alice opens at that second and node.
const link = new URLSearchParams(location.hash.slice(1));
byId("find").value = link.get("node") ?? "";
seek(Number(link.get("t") ?? data.warmUp));
find();
