
// The net with its flow. It lights a case, fades rare paths, and lets the reader choose a node.

const built = (part) => (Array.isArray(part) ? svg(part[0], part[1], part.slice(2).map(built)) : part);

class FlowMap {
  // `choices` has the words for each node that can be chosen, by its number.
  constructor(frame, { charts }, choices, choose) {
    Object.assign(this, { frame, charts, choices, steps: [], least: 0, marked: new Set() });
    this.viewer = new Viewer(frame, "group");
    const { drawing, bar } = this.viewer;
    byId("headline").after(bar); // where it covers nothing
    const act = (event) => {
      const node = event.target.closest("[role=button]");
      if (!node || !(event.type === "click" || ["Enter", " "].includes(event.key))) return;
      event.preventDefault();
      choose(+node.dataset.node);
    };
    for (const type of ["click", "keydown"]) drawing.addEventListener(type, act);
    rove(frame, "[role=button]", (node) => this.viewer.reveal(node));
    this.arrange();
    addEventListener("resize", () => this.arrange());
  }

  // Shows the chart whose text comes out largest in the frame.
  arrange() {
    const { viewer, frame } = this;
    frame.style.removeProperty("--needed");
    const merit = (chart) => Math.min(1, viewer.fitting(chart) * chart.gain);
    const chart = this.charts.reduce((a, b) => (merit(b) > merit(a) ? b : a));
    frame.style.setProperty("--needed", `${Math.ceil(chart.height * viewer.fitting(chart)) + 2 * PADDING}px`);
    if (chart === viewer.picture) return viewer.settle();
    const groups = chart.elements.map(built);
    this.edges = groups.filter((group) => group.dataset.ends);
    this.nodes = groups.filter((group) => group.dataset.node);
    this.lines = svg("g", {});
    this.numbers = svg("g", { class: "numbers" });
    for (const edge of this.edges) edge.style.setProperty("--width", edge.firstChild.getAttribute("stroke-width"));
    [...this.choices].forEach(([node, words], i) => {
      filled(this.nodes[node], { role: "button", tabindex: i ? -1 : 0 }, [svg("title", {}, words)]);
    });
    viewer.display(chart, [this.lines, this.nodes, this.numbers]);
    this.light(this.steps);
    this.fade(this.least);
    this.mark(this.marked);
  }

  // The numbers of passes at which the slider stops.
  get levels() {
    return [...new Set(this.edges.map((edge) => +edge.dataset.count))].sort((a, b) => a - b);
  }

  fade(least) {
    this.least = least;
    for (const part of [...this.edges, ...this.nodes]) part.classList.toggle("faded", part.dataset.count < least);
  }

  mark(nodes) {
    this.marked = nodes;
    this.nodes.forEach((node, i) => node.classList.toggle("chosen", nodes.has(i)));
  }

  light(steps) {
    this.steps = steps;
    const at = (...kinds) => new Set(steps.filter((step) => kinds.includes(step.kind)).map((step) => step.node));
    const [fired, skipped, met] = [at("sync", "model", "silent"), at("model"), at("sync")];
    const ends = (edge) => edge.dataset.ends.split(" ").map(Number);
    const taken = new Set(this.edges.filter((edge) => ends(edge).some((node) => fired.has(node))));
    const passed = new Set([...taken].flatMap(ends));
    for (const edge of this.edges) edge.classList.toggle("lit", taken.has(edge));
    // Lines share stretches, so the lit ones go on top.
    this.lines.replaceChildren(...this.edges.filter((edge) => !taken.has(edge)), ...taken);
    this.nodes.forEach((node, i) => {
      node.classList.toggle("lit", passed.has(i));
      node.classList.toggle("skipped", skipped.has(i));
      node.classList.toggle("met", met.has(i));
    });
    const events = steps.filter((step) => step.number);
    const numbers = (node) => events.filter((step) => step.node === node).map((step) => step.number);
    this.numbers.replaceChildren(...[...at("sync", "log")].map((node) => this.badge(node, numbers(node), met.has(node))));
  }

  // Events' numbers: on the corner of their activity or, if they are extra, over their place.
  badge(node, numbers, matched) {
    const body = this.nodes[node].firstChild;
    const [left, top, across, down] = ["x", "y", "width", "height"].map((name) => body[name].baseVal.value);
    const most = matched ? 2 : 1;
    const text = numbers.slice(0, most).join(", ") + (numbers.length > most ? (matched ? ", …" : "…") : "");
    const font = this.nodes[node].querySelector(".name")?.getAttribute("font-size") ?? Infinity;
    const size = Math.min(10 * this.viewer.picture.emphasis, 0.9 * font);
    const height = 1.5 * size;
    const width = Math.max(matched ? height : across, size * (0.56 * text.length + 0.5));
    const [x, y] = matched ? [left + (width - height) / 2, top] : [left + across / 2, top + down / 2];
    return svg(
      "g",
      { class: `badge ${matched ? "sync" : "log"}`, "data-at": node },
      svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 }),
      svg("text", { x, y: y + 0.35 * size, "font-size": size }, text),
    );
  }
}
