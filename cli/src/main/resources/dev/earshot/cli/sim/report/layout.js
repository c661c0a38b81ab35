"use strict";

/**
 * Places nodes that have no position, so that distances on the page follow those in hops: stress
 * minimised by stochastic gradient descent (Zheng, Pawar and Goodman, 2018). Returns x, y, x, y...
 */
function layOut(count, links, aspect) {
  const neighbors = Array.from({ length: count }, () => []);
  for (const [a, b] of links) {
    neighbors[a].push(b);
    neighbors[b].push(a);
  }
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const xy = new Float64Array(2 * count).map(random);

  function hopsFrom(source) {
    const hops = new Map([[source, 0]]);
    for (const [node, far] of hops) {
      for (const next of neighbors[node]) {
        if (!hops.has(next)) hops.set(next, far + 1);
      }
    }
    return hops;
  }

  function shuffle(list) {
    for (let i = list.length - 1; i > 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [list[i], list[j]] = [list[j], list[i]];
    }
    return list;
  }

  // In a large part, nodes are held only to their neighbours and to a few pivots.
  function relax(part) {
    const pivots = shuffle([...part]).slice(0, Math.max(20, (250000 / count) | 0));
    const terms = [];
    let widest = 1;
    for (const pivot of pivots) {
      for (const [node, far] of hopsFrom(pivot)) {
        if (far > 1) terms.push([pivot, node, far]);
        widest = Math.max(widest, far);
      }
    }
    part.forEach((a) => neighbors[a].forEach((b) => terms.push([a, b, 1])));
    shuffle(terms);
    const rounds = 30;
    for (let round = 0; round < rounds; round++) {
      const pace = widest ** 2 * (0.02 / widest ** 2) ** (round / (rounds - 1));
      for (const [a, b, far] of terms) {
        const dx = xy[2 * a] - xy[2 * b];
        const dy = xy[2 * a + 1] - xy[2 * b + 1];
        const length = Math.sqrt(dx * dx + dy * dy) || 1e-6;
        const pull = (Math.min(1, pace / far ** 2) * (length - far)) / (2 * length);
        xy[2 * a] -= pull * dx;
        xy[2 * a + 1] -= pull * dy;
        xy[2 * b] += pull * dx;
        xy[2 * b + 1] += pull * dy;
      }
    }
  }

  // Turns a part so that its long axis lies flat, gives a crowded one more room, and moves its corner to the origin.
  function flatten(part) {
    const mean = (of) => part.reduce((sum, node) => sum + of(xy[2 * node], xy[2 * node + 1]), 0) / part.length;
    const [cx, cy] = [mean((x) => x), mean((x, y) => y)];
    const angle = Math.atan2(mean((x, y) => 2 * (x - cx) * (y - cy)), mean((x, y) => (x - cx) ** 2 - (y - cy) ** 2)) / 2;
    const xs = part.map((node) => xy[2 * node] * Math.cos(angle) + xy[2 * node + 1] * Math.sin(angle));
    const ys = part.map((node) => xy[2 * node + 1] * Math.cos(angle) - xy[2 * node] * Math.sin(angle));
    const [left, top] = [Math.min(...xs), Math.min(...ys)];
    const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
    const spread = Math.max(1, Math.sqrt((1.5 * part.length) / ((width + 1) * (height + 1))));
    part.forEach((node, i) => xy.set([spread * (xs[i] - left), spread * (ys[i] - top)], 2 * node));
    return { part, width: spread * width + 0.8, height: spread * height + 0.8 };
  }

  const boxes = [];
  const placed = new Set();
  for (let node = 0; node < count; node++) {
    if (!placed.has(node)) {
      const part = [...hopsFrom(node).keys()];
      part.forEach((member) => placed.add(member));
      relax(part);
      boxes.push(flatten(part));
    }
  }

  // The parts stand on shelves, the tallest first. Small ones are stacked in columns.
  boxes.sort((a, b) => b.height - a.height);
  const area = boxes.reduce((sum, box) => sum + box.width * box.height, 0);
  const shelf = Math.max(Math.sqrt(area * aspect), 1.3 * Math.max(...boxes.map((box) => box.width)));
  let [x, y, right, top, bottom] = [0, 0, 0, 0, 0];
  for (const box of boxes) {
    if (y + box.height > bottom) [x, y] = [right, top];
    if (x + box.width > shelf) [x, y, right, top] = [0, bottom, 0, bottom];
    box.part.forEach((node) => xy.set([xy[2 * node] + x, xy[2 * node + 1] + y], 2 * node));
    y += box.height;
    right = Math.max(right, x + box.width);
    bottom = Math.max(bottom, y);
  }
  return xy;
}
