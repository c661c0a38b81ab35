
/** Draws one frame of the network on a canvas, which can be dragged and zoomed. */
class NetworkMap {
  constructor(canvas, names, drawing, onChange) {
    Object.assign(this, { canvas, names, drawing, zoom: 1, panX: 0, panY: 0, hovered: -1, picked: -1 });
    this.links = new Set();
    this.frame = -1;
    this.hasPlaces = drawing.places[0].length > 0;
    const everLinked = [...new Set(drawing.changes.flat())].map((link) => this.endsOf(link));
    this.places = this.hasPlaces ? drawing.places : [layOut(names.length, everLinked, 1.6)];
    this.box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const frame of this.places) {
      frame.forEach((value, i) => {
        this.box[i % 2] = Math.min(this.box[i % 2], value);
        this.box[2 + (i % 2)] = Math.max(this.box[2 + (i % 2)], value);
      });
    }
    this.listen(onChange);
  }

  endsOf(link) {
    return [Math.floor(link / this.names.length), link % this.names.length];
  }

  listen(onChange) {
    const handlers = {
      hover: (x, y) => (this.hovered = this.nodeNear(x, y, 14)),
      pick: (x, y) => Object.assign(this, { picked: this.nodeNear(x, y, 22), hovered: -1 }),
      pan: (dx, dy) => Object.assign(this, { panX: this.panX + dx, panY: this.panY + dy }),
      zoom: (factor, x, y) => this.zoomBy(factor, x, y),
      reset: () => Object.assign(this, { zoom: 1, panX: 0, panY: 0 }),
    };
    listenToGestures(this.canvas, handlers, onChange);
  }

  nodeNear(x, y, reach) {
    const distances = this.points.map((point) => Math.hypot(point[0] - x, point[1] - y));
    const nearest = Math.min(...distances);
    return nearest < reach ? distances.indexOf(nearest) : -1;
  }

  zoomBy(wanted, x, y) {
    const factor = Math.min(200, Math.max(1, this.zoom * wanted)) / this.zoom;
    this.panX += (x - this.canvas.clientWidth / 2 - this.panX) * (1 - factor);
    this.panY += (y - this.canvas.clientHeight / 2 - this.panY) * (1 - factor);
    this.zoom *= factor;
  }

  /** Picks a node, or none with -1, and moves it to the middle if it is out of view. */
  reveal(node) {
    Object.assign(this, { picked: node, hovered: -1 });
    if (node < 0) return;
    const [x, y] = this.points[node];
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (x < 20 || y < 20 || x > width - 20 || y > height - 20) {
      this.panX += width / 2 - x;
      this.panY += height / 2 - y;
    }
  }

  // A change undoes itself, so the same step leads forwards and back.
  seek(frame) {
    while (this.frame !== frame) {
      const step = this.frame < frame ? ++this.frame : this.frame--;
      this.drawing.changes[step].forEach((link) => this.links.delete(link) || this.links.add(link));
    }
  }

  /** Draws the frame with these states of its nodes, and returns its links. */
  draw(frame, states) {
    this.seek(frame);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    // A finger scrolls the page, until the map is zoomed and has more to show.
    this.canvas.classList.toggle("zoomed", this.zoom > 1);
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(this.canvas);
    this.color = (name) => style.getPropertyValue("--" + name);
    pen.font = "12px " + style.fontFamily;

    const [left, top, right, bottom] = this.box;
    const scale = this.zoom * Math.min((width - 60) / (right - left || 1), (height - 64) / (bottom - top || 1));
    const places = this.places[Math.min(frame, this.places.length - 1)];
    this.points = this.names.map((name, node) => [
      width / 2 + this.panX + scale * (places[2 * node] - (left + right) / 2),
      height / 2 + this.panY + scale * (places[2 * node + 1] - (top + bottom) / 2),
    ]);
    const live = [...this.links].map((link) => this.endsOf(link)).filter((ends) => ends.every((node) => states[node] !== "x"));
    const radius = Math.max(1.2, Math.min(7, (55 * Math.sqrt(this.zoom)) / Math.sqrt(this.names.length)));
    this.drawLinks(pen, live, "link", Math.min(1.3, 0.15 + radius / 5));
    const chosen = this.chosen();
    this.drawLinks(pen, live.filter((ends) => ends.includes(chosen)), "ink", 1.5);
    this.drawNodes(pen, states, new Set(live.flat()), radius);
    this.drawNames(pen, radius, width, height);
    if (this.hasPlaces && (right > left || bottom > top)) this.drawScale(pen, scale / this.drawing.metresPerStep, height);
    return live;
  }

  chosen() {
    return this.hovered >= 0 ? this.hovered : this.picked;
  }

  drawLinks(pen, links, color, width) {
    Object.assign(pen, { strokeStyle: this.color(color), lineWidth: width });
    for (let first = 0; first < links.length; first += 200) {
      pen.beginPath();
      for (const [a, b] of links.slice(first, first + 200)) {
        pen.moveTo(...this.points[a]);
        pen.lineTo(...this.points[b]);
      }
      pen.stroke();
    }
  }

  drawNodes(pen, states, linked, radius) {
    const kindOf = (state, node) => {
      if (state === "x") return "card";
      if (state !== "0") return state < "5" ? "some" : "most";
      return linked.has(node) || this.drawing.oneLinkIn > 1 ? "right" : "alone";
    };
    const kinds = [...states].map(kindOf);
    for (const kind of ["alone", "right", "some", "most", "card"]) {
      const crashed = kind === "card";
      Object.assign(pen, { fillStyle: this.color(kind), strokeStyle: this.color("ink"), lineWidth: 2 });
      this.points.forEach(([x, y], node) => {
        if (kinds[node] !== kind) return;
        pen.beginPath();
        pen.arc(x, y, crashed ? radius + 2 : radius, 0, 2 * Math.PI);
        pen.fill();
        if (crashed) pen.stroke();
      });
    }
  }

  // Names show once few nodes are in view, and only where they cover no other name.
  drawNames(pen, radius, width, height) {
    const inView = [...this.names.keys()].filter((node) => {
      const [x, y] = this.points[node];
      return x > 0 && y > 0 && x < width && y < height;
    });
    const taken = [];
    Object.assign(pen, { fillStyle: this.color("ink"), strokeStyle: this.color("card"), lineWidth: 4, lineJoin: "round" });
    for (const node of [this.chosen(), ...(inView.length <= 40 ? inView : [])].filter((n) => n >= 0)) {
      const letters = [...this.names[node]];
      const text = letters.length > 24 ? letters.slice(0, 23).join("") + "…" : this.names[node];
      const wide = pen.measureText(text).width;
      const x = Math.max(2, Math.min(width - wide - 2, this.points[node][0] - wide / 2));
      const y = this.points[node][1] - radius - 5;
      if (taken.every((other) => x > other.x + other.wide + 3 || other.x > x + wide + 3 || Math.abs(y - other.y) > 13)) {
        taken.push({ x, y, wide });
        pen.strokeText(text, x, y);
        pen.fillText(text, x, y);
      }
    }
  }

  drawScale(pen, pixelsPerMetre, height) {
    const metres = roundStep(50 / pixelsPerMetre);
    pen.fillStyle = this.color("soft");
    pen.fillRect(0, height - 7, metres * pixelsPerMetre, 2);
    pen.fillText(metres >= 1000 ? figure(metres / 1000) + " km" : figure(metres) + " m", metres * pixelsPerMetre + 6, height - 2);
  }
}
