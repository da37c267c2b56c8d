
// Fitness and precision by step, with a cursor at the current one. A click picks a step.

function drawPlot(canvas, scores, current, pick) {
  const [left, right] = [40, canvas.clientWidth - 14];
  const [top, bottom] = [10, canvas.clientHeight - 22];
  const lowest = scores.reduce((low, s) => Math.min(low, s.fitness, s.precision), 1);
  const tick = [0.01, 0.02, 0.05, 0.1, 0.2].find((size) => 1 - 5 * size <= lowest);
  const gap = (right - left) / scores.length;
  const x = (step) => left + gap * (step + 0.5);
  const y = (value) => top + ((bottom - top) * (1 - value)) / (5 * tick);
  const every = [1, 2, 5, 10, 20, 50, 100, 200].find((n) => n * gap >= 34) ?? 1000;
  const level = (value) => [
    svg("line", { x1: left, x2: right, y1: y(value), y2: y(value) }),
    svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, value.toFixed(2)),
  ];
  const number = (i) => svg("text", { x: x(i), y: bottom + 17, "text-anchor": "middle" }, i + 1);
  const series = (name) => {
    const points = scores.map((score, i) => [x(i), y(score[name])]);
    const dots = points.filter((_, i) => gap > 10 || i === current);
    const marks = dots.map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5 }));
    return svg("g", { class: name }, svg("polyline", { points }), marks);
  };
  canvas.replaceChildren(
    ...[0, 1, 2, 3, 4, 5].flatMap((i) => level(1 - i * tick)),
    ...scores.flatMap((_, i) => ((i + 1) % every ? [] : number(i))),
    svg("line", { class: "cursor", x1: x(current), x2: x(current), y1: top, y2: bottom }),
    series("fitness"),
    series("precision"),
  );
  canvas.onclick = (event) =>
    pick(Math.floor((event.clientX - canvas.getBoundingClientRect().x - left) / gap));
}
