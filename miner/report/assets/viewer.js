
// A picture of a net, with pan and zoom.

const LEGIBLE = 0.75, NATURAL = 1.5, PADDING = 12, SLIP = 4;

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
  constructor(frame, role = "img") {
    this.drawing = svg("g", { id: `${frame.id}-drawing` });
    this.scene = svg("g", { class: "scene" }, this.drawing);
    this.canvas = svg("svg", { class: "canvas", role, tabindex: 0, "aria-label": frame.ariaLabel }, this.scene);
    this.window = svg("rect", { class: "window" });
    this.overview = svg("svg", { class: "overview", "aria-hidden": true }, svg("use", { href: `#${this.drawing.id}` }), this.window);
    this.part = html("span", { class: "part hint" });
    const tools = [
      button("+", () => this.zoom(1.4), { "aria-label": "Zoom in" }),
      button("−", () => this.zoom(1 / 1.4), { "aria-label": "Zoom out" }),
      button("Fit", () => this.fit()),
    ];
    this.bar = html("div", { class: "tools" }, this.part, tools);
    filled(frame, { class: "viewer" }, [this.canvas, this.overview, this.bar]);
    this.listen();
  }

  // Shows all of a drawing of this size.
  display(picture, parts) {
    this.picture = picture;
    this.drawing.replaceChildren();
    filled(this.drawing, {}, parts);
    this.fit();
  }

  // Shows all of a plain net if that can be read, and otherwise the part around its focus.
  // The parts with the highlight `without` leave their room empty.
  show({ picture, highlights, focus }, pictures, without) {
    const { nodes, arcs, whole } = pictures[picture];
    const of = (i) => Object.keys(highlights).filter((name) => highlights[name].includes(i));
    const drawn = (draw, part, i) => (of(i).includes(without) ? [] : draw(part, of(i)));
    this.display(pictures[picture], [
      arcs.flatMap((points, i) => drawn(drawArc, points, nodes.length + i)),
      nodes.flatMap((node, i) => drawn(drawNode, node, i)),
    ]);
    this.canvas.classList.add("plain");
    this.part.hidden = whole;
    this.part.textContent = "An excerpt; ⋯ marks where the net goes on";
    const [, x, y] = nodes[focus];
    if (this.fitting() < LEGIBLE * 0.8) this.lookNear(x, y, LEGIBLE);
  }

  // As `look`, but it leaves no more of the canvas empty than it must.
  lookNear(x, y, scale) {
    const within = (value, size, pixels) => {
      const half = (pixels / 2 - PADDING) / scale;
      return size < 2 * half ? size / 2 : clamp(value, half, size - half);
    };
    const { picture, canvas } = this;
    this.look(within(x, picture.width, canvas.clientWidth), within(y, picture.height, canvas.clientHeight), scale);
  }

  // The scale at which a picture fills the canvas.
  fitting({ width, height } = this.picture) {
    const { clientWidth, clientHeight } = this.canvas;
    return Math.max(0.001, Math.min(NATURAL, (clientWidth - PADDING) / width, (clientHeight - PADDING) / height));
  }

  fit() {
    this.look(this.picture.width / 2, this.picture.height / 2, this.fitting());
    this.fitted = true;
  }

  // After the canvas has changed its size.
  settle() {
    if (this.fitted) this.fit();
    else this.pan(0, 0);
  }

  // Brings a part of the drawing into view.
  reveal(part) {
    const [box, frame] = [part, this.canvas].map((element) => element.getBoundingClientRect());
    if (box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom) return;
    const { x, y, width, height } = part.getBBox();
    this.look(x + width / 2, y + height / 2, this.scale);
  }

  // Comes near enough to read these parts of the drawing, as far as all stay in view.
  approach(parts) {
    if (!parts.length) return this.fit();
    const boxes = parts.map((part) => part.getBBox());
    const [left, top] = ["x", "y"].map((side) => Math.min(...boxes.map((box) => box[side])));
    const width = Math.max(...boxes.map((box) => box.x + box.width)) - left;
    const height = Math.max(...boxes.map((box) => box.y + box.height)) - top;
    const readable = 1 / this.picture.gain ** 2;
    const scale = Math.min(readable, 0.85 * this.fitting({ width, height }));
    if (scale <= this.fitting() * 1.25) this.fit();
    else this.lookNear(left + width / 2, top + height / 2, scale);
  }

  get state() {
    return this.fitted ? null : [this.x, this.y, this.scale];
  }

  set state(view) {
    this.look(...view);
  }

  // Shows the same part as another viewer of the same picture.
  mirror({ picture, x, y, scale }) {
    if (picture === this.picture && (x !== this.x || y !== this.y || scale !== this.scale)) this.look(x, y, scale);
  }

  // Puts a point of the picture in the middle of the canvas.
  look(x, y, scale) {
    Object.assign(this, { x, y, scale, fitted: false });
    this.scene.style.setProperty("--pixel", 1 / scale);
    this.scene.style.transform = `translate(50%, 50%) scale(${scale}) translate(${-x}px, ${-y}px)`;
    const [width, height] = [this.canvas.clientWidth / scale, this.canvas.clientHeight / scale];
    filled(this.window, { x: x - width / 2, y: y - height / 2, width, height }, []);
    const { width: across, height: down } = this.picture;
    const small = scale * Math.min((width * 0.3) / across, (height * 0.25) / down);
    filled(this.overview, { viewBox: `0 0 ${across} ${down}`, width: across * small, height: down * small }, []);
    const zoomed = scale > this.fitting();
    this.overview.toggleAttribute("hidden", !zoomed);
    this.canvas.classList.toggle("zoomed", zoomed);
    this.onlook?.();
  }

  pan(across, down) {
    this.look(this.x - across / this.scale, this.y - down / this.scale, this.scale);
  }

  // Keeps still the point at this offset from the middle of the canvas.
  zoom(factor, across = 0, down = 0) {
    const scale = clamp(this.scale * factor, this.fitting() / 2, 6);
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
    const held = new Map();
    on("pointerdown", (event) => held.set(event.pointerId, event));
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (event) => held.delete(event.pointerId));
    on("pointermove", (event) => {
      const last = event.buttons && held.get(event.pointerId);
      const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
      // Until the pointer has moved some way, this may yet be a click on a node.
      if (!last || (last.type === "pointerdown" && apart(last, event) < SLIP)) return;
      this.canvas.setPointerCapture(event.pointerId);
      const other = [...held.values()].find((pointer) => pointer !== last);
      if (other) zoomAt(other, apart(event, other) / (apart(last, other) || 1));
      else this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      held.set(event.pointerId, event);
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
