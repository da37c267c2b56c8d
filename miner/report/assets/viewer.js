
// A picture of a net, with pan and zoom.

const LEGIBLE = 0.75, NATURAL = 1.3, PADDING = 16;

function drawNode([kinds, x, y, width, height, ...lines], highlights) {
  const is = (kind) => kinds.split(" ").includes(kind);
  const rx = is("place") ? width / 2 : 0;
  const text = (line, down) => svg("text", { x, y: y + down + 4 }, line);
  return svg(
    "g",
    { class: `node ${kinds} ${highlights.join(" ")}` },
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx }),
    lines.map((line, i) => text(line, 14 * (i - (lines.length - 1) / 2))),
    is("source") ? text("●", 0) : [],
    is("cut") ? text("⋯", height / 2 + 7) : [],
  );
}

function drawArc(points, highlights) {
  const [x0, y0, x, y] = points.slice(-4);
  const [across, down] = [(y - y0) * 0.3, (x0 - x) * 0.3];
  const tip = [x, y, x0 + across, y0 + down, x0 - across, y0 - down];
  return svg(
    "g",
    { class: `arc ${highlights.join(" ")}` },
    svg("path", { d: `M${points.slice(0, 2)}C${points.slice(2, -2)}` }),
    svg("polygon", { class: "tip", points: tip }),
  );
}

class Viewer {
  constructor(frame) {
    this.drawing = svg("g", { id: `${frame.id}-drawing` });
    this.scene = svg("g", { class: "scene" }, this.drawing);
    this.canvas = svg("svg", { class: "canvas", role: "img", tabindex: 0, "aria-label": frame.ariaLabel }, this.scene);
    this.window = svg("rect", { class: "window" });
    this.overview = svg("svg", { class: "overview" }, svg("use", { href: `#${this.drawing.id}` }), this.window);
    this.part = html("span", { class: "part hint" });
    const tools = [
      button("+", () => this.zoom(1.4), { "aria-label": "Zoom in" }),
      button("−", () => this.zoom(1 / 1.4), { "aria-label": "Zoom out" }),
      button("Fit", () => this.fit()),
    ];
    const bar = html("div", { class: "tools" }, this.part, tools);
    filled(frame, { class: "viewer" }, [this.canvas, this.overview, bar]);
    this.listen();
  }

  // Shows all of a picture if that can be read, and otherwise the part around its focus.
  show({ picture, highlights, focus }, pictures) {
    const { nodes, arcs, total, width, height } = (this.picture = pictures[picture]);
    const of = (i) => Object.keys(highlights).filter((name) => highlights[name].includes(i));
    this.drawing.replaceChildren();
    filled(this.drawing, {}, [
      arcs.map((points, i) => drawArc(points, of(nodes.length + i))),
      nodes.map((node, i) => drawNode(node, of(i))),
    ]);
    this.part.hidden = nodes.length === total;
    this.part.textContent = `${nodes.length} of ${total} nodes; ⋯ marks where the net goes on`;
    const { clientWidth, clientHeight } = this.canvas;
    const small = Math.min((clientWidth * 0.6) / width, (clientHeight * 0.16) / height);
    filled(this.overview, { viewBox: `0 0 ${width} ${height}`, width: width * small, height: height * small }, []);
    if (this.fitting >= LEGIBLE * 0.8) return this.fit();
    const within = (value, size, reach) => {
      const half = reach / LEGIBLE;
      return size < 2 * half ? size / 2 : clamp(value, half, size - half);
    };
    const [, x, y] = nodes[focus];
    this.look(within(x, width, clientWidth / 2 - PADDING), within(y, height, clientHeight / 4), LEGIBLE);
  }

  get fitting() {
    const across = (this.canvas.clientWidth - PADDING) / this.picture.width;
    return Math.min(NATURAL, across, (this.canvas.clientHeight - PADDING) / this.picture.height);
  }

  fit() {
    this.look(this.picture.width / 2, this.picture.height / 2, this.fitting);
  }

  // Puts a point of the picture in the middle of the canvas.
  look(x, y, scale) {
    Object.assign(this, { x, y, scale });
    this.scene.style.transform = `translate(50%, 50%) scale(${scale}) translate(${-x}px, ${-y}px)`;
    const [width, height] = [this.canvas.clientWidth / scale, this.canvas.clientHeight / scale];
    filled(this.window, { x: x - width / 2, y: y - height / 2, width, height }, []);
    this.overview.toggleAttribute("hidden", scale <= this.fitting);
  }

  pan(across, down) {
    this.look(this.x - across / this.scale, this.y - down / this.scale, this.scale);
  }

  // Keeps still the point at this offset from the middle of the canvas.
  zoom(factor, across = 0, down = 0) {
    const scale = clamp(this.scale * factor, this.fitting / 2, 6);
    const shift = 1 / this.scale - 1 / scale;
    this.look(this.x + across * shift, this.y + down * shift, scale);
  }

  listen() {
    const on = (type, action) => this.canvas.addEventListener(type, action, { passive: false });
    const zoomAt = (event, factor) => {
      const { x, y, width, height } = this.canvas.getBoundingClientRect();
      this.zoom(factor, event.clientX - x - width / 2, event.clientY - y - height / 2);
    };
    this.overview.onpointerdown = this.overview.onpointermove = (event) => {
      if (!event.buttons) return;
      const toPicture = this.overview.getScreenCTM().inverse();
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toPicture);
      this.look(x, y, this.scale);
    };
    let last;
    on("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      last = event;
    });
    on("pointermove", (event) => {
      if (!this.canvas.hasPointerCapture(event.pointerId) || event.pointerId !== last.pointerId) return;
      this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    });
    on("dblclick", (event) => zoomAt(event, 2));
    on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // the wheel alone scrolls the page
      event.preventDefault();
      zoomAt(event, Math.exp(clamp(-event.deltaY, -30, 30) / 100));
    });
    const keys = {
      "+": () => this.zoom(1.4),
      "=": () => this.zoom(1.4),
      "-": () => this.zoom(1 / 1.4),
      0: () => this.fit(),
      "Shift ArrowLeft": () => this.pan(80, 0),
      "Shift ArrowRight": () => this.pan(-80, 0),
      "Shift ArrowUp": () => this.pan(0, 80),
      "Shift ArrowDown": () => this.pan(0, -80),
    };
    on("keydown", (event) => {
      const action = keys[event.key] ?? (event.shiftKey && keys[`Shift ${event.key}`]);
      if (!action || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      action();
    });
  }
}
