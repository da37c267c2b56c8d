
// The cases that fit and the bits after each step, with a cursor at the current one. A click picks a step.

function drawPlot(canvas, steps, current, pick) {
  const [left, right] = [44, canvas.clientWidth - 60];
  const [top, bottom] = [10, canvas.clientHeight - 22];
  const most = steps.reduce((high, { bits }) => Math.max(high, bits ?? 0), 0.01);
  const magnitude = 10 ** Math.floor(Math.log10(most / 4));
  const tick = magnitude * [1, 2, 2.5, 5, 10].find((size) => 4 * size * magnitude >= most);
  const gap = (right - left) / steps.length;
  const x = (step) => left + gap * (step + 0.5);
  const y = (share) => bottom - (bottom - top) * share;
  const every = [1, 2, 5, 10, 20, 50, 100, 200].find((n) => n * gap >= 44) ?? 1000;
  const level = (i) => [
    svg("line", { x1: left, x2: right, y1: y(i / 4), y2: y(i / 4) }),
    svg("text", { x: left - 6, y: y(i / 4) + 4, "text-anchor": "end" }, percent(i / 4)),
    svg("text", { x: right + 6, y: y(i / 4) + 4 }, `${+(i * tick).toPrecision(3)} bits`),
  ];
  const number = (i) => svg("text", { x: x(i), y: bottom + 17, "text-anchor": "middle" }, i || "start");
  const series = (name, full) => {
    const points = steps.flatMap((step, i) => (step[name] === null ? [] : [[x(i), y(step[name] / full)]]));
    const dots = points.filter(([at]) => gap > 10 || at === x(current));
    const marks = dots.map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5 }));
    return svg("g", { class: name }, svg("polyline", { points }), marks);
  };
  canvas.replaceChildren(
    ...[0, 1, 2, 3, 4].flatMap(level),
    ...steps.flatMap((_, i) => (i % every ? [] : number(i))),
    svg("line", { class: "cursor", x1: x(current), x2: x(current), y1: top, y2: bottom }),
    series("fitting", 1),
    series("bits", 4 * tick),
  );
  canvas.onclick = (event) =>
    pick(Math.floor((event.clientX - canvas.getBoundingClientRect().x - left) / gap));
}
