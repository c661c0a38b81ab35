
const PLOT = { width: 400, height: 210, left: 46, right: 386, top: 10, bottom: 186 };

/** Adds an element. Its text is never read as markup. */
function add(parent, tag, attributes = {}, text = "") {
  const child = document.createElementNS(tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => child.setAttribute(name, value));
  child.textContent = text;
  return parent.appendChild(child);
}

function figure(value) {
  return Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 6 });
}

function clock(seconds) {
  const whole = Math.floor(seconds);
  const two = (value) => String(Math.floor(value)).padStart(2, "0");
  const minutes = whole >= 3600 ? Math.floor(whole / 3600) + ":" + two((whole / 60) % 60) : Math.floor(whole / 60);
  return minutes + ":" + two(whole % 60);
}

/** Returns the least of 1, 2, 5, 10, 20 and so on that is not below the value. */
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= value * 0.999);
}

function steps(step, last) {
  return Array.from({ length: Math.floor(last / step + 1e-9) + 1 }, (unused, i) => i * step);
}

/** Adds a card with a plot. An axis has ticks, a label for each, and a place from 0 to 1 for a value. */
function addPlot(parent, title, note, xAxis, yAxis, curves, shadedUntil) {
  const card = add(parent, "section", { class: "card" });
  add(card, "h3", {}, title);
  const svg = add(card, "svg", { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "img", "aria-label": title });
  add(card, "p", { class: "note" }, note);
  const x = (value) => PLOT.left + (PLOT.right - PLOT.left) * xAxis.place(value);
  const y = (value) => PLOT.bottom - (PLOT.bottom - PLOT.top) * yAxis.place(value);
  if (shadedUntil) {
    add(svg, "rect", { class: "warm-up", x: PLOT.left, y: PLOT.top, width: x(shadedUntil) - PLOT.left, height: PLOT.bottom - PLOT.top });
  }
  for (const tick of yAxis.ticks) {
    add(svg, "line", { class: "grid", x1: PLOT.left, x2: PLOT.right, y1: y(tick), y2: y(tick) });
    add(svg, "text", { x: PLOT.left - 6, y: y(tick) + 4, "text-anchor": "end" }, yAxis.label(tick));
  }
  for (const tick of xAxis.ticks) {
    add(svg, "line", { class: "grid", x1: x(tick), x2: x(tick), y1: PLOT.bottom, y2: PLOT.bottom + 4 });
    const anchor = x(tick) > PLOT.right - 10 ? "end" : "middle";
    add(svg, "text", { x: x(tick) + (anchor === "end" ? 10 : 0), y: PLOT.bottom + 18, "text-anchor": anchor }, xAxis.label(tick));
  }
  // An inner svg cuts off what rises above the axis.
  const clip = { y: PLOT.top - 2, height: PLOT.height, viewBox: `0 ${PLOT.top - 2} ${PLOT.width} ${PLOT.height}` };
  const inner = add(svg, "svg", clip);
  [...curves.entries()].reverse().forEach(([run, points]) => {
    const path = points.map(([a, b], i) => {
      const move = i === 0 || points[i - 1][1] === null ? "M" : "L";
      return b === null ? "" : `${move}${x(a).toFixed(1)} ${y(b).toFixed(1)}h0`;
    });
    add(inner, "path", { class: "curve", stroke: `var(--s${run})`, d: path.join("") });
  });
  return { svg, x };
}

/** Plots a figure over time, scaled to what follows the warm-up. Returns a function that moves its cursor. */
function addTimePlot(parent, data, title, note, valuesOf, unit, onSeek) {
  const curves = data.runs.map((run) => {
    const values = valuesOf(run);
    return values.map((value, i) => [((i + 0.5) * data.duration) / values.length, value === null ? null : value * unit.factor]);
  });
  if (curves.flat().every(([, value]) => value === null)) return () => {};
  const highest = Math.max(0, ...curves.flat().filter(([time]) => time > data.warmUp).map(([, value]) => value)) || 1;
  const step = highest > 80 && unit.factor === 100 ? 25 : roundStep(highest / 4);
  const top = Math.ceil(highest / step) * step;
  const tick = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800].find((s) => s >= data.duration / 6) ?? 3600 * roundStep(Math.max(1, data.duration / 18000));
  const xAxis = { ticks: steps(tick, data.duration), label: clock, place: (time) => time / data.duration };
  const yAxis = { ticks: steps(step, top), label: (value) => figure(value) + unit.suffix, place: (value) => Math.min(50, value / top) };
  const { svg, x } = addPlot(parent, title, note, xAxis, yAxis, curves, data.warmUp);
  const cursor = add(svg, "line", { class: "cursor", y1: PLOT.top, y2: PLOT.bottom });
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const at = ((event.clientX - box.left) / box.width) * PLOT.width;
    onSeek((data.duration * (at - PLOT.left)) / (PLOT.right - PLOT.left));
  });
  return (time) => ["x1", "x2"].forEach((end) => cursor.setAttribute(end, x(time)));
}

/** Plots the share of an event's cases that showed within each delay, on a logarithmic axis. */
function addDelayPlot(parent, data, event) {
  const all = data.runs.map((run) => run.delays[event] ?? { expected: 0, seen: 0, quantiles: [] });
  const cases = Math.max(...all.map((delays) => delays.expected));
  if (cases === 0) return;
  const seconds = all.flatMap((delays) => (delays.seen ? delays.quantiles : [])).map((value) => Math.max(0.001, value));
  const low = seconds.length ? Math.floor(Math.log10(Math.min(...seconds))) : 0;
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(0.001, ...seconds))));
  const curves = all.map(({ expected, seen, quantiles }) => {
    if (expected === 0) return [];
    const points = seen ? quantiles.map((value, i) => [Math.max(0.001, value), (100 * seen * i) / expected / (quantiles.length - 1)]) : [];
    return [[10 ** low, 0], ...points, [10 ** high, (100 * seen) / expected]];
  });
  const xAxis = {
    ticks: steps(1, high - low).map((power) => 10 ** (low + power)),
    label: (value) => (value < 0.999 ? figure(1000 * value) + " ms" : figure(value) + " s"),
    place: (value) => (Math.log10(value) - low) / (high - low),
  };
  const yAxis = { ticks: steps(25, 100), label: (value) => value + "%", place: (value) => value / 100 };
  addPlot(parent, event, `The share seen within that time. Cases: ${cases.toLocaleString("en")}.`, xAxis, yAxis, curves);
}
