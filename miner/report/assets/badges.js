
// The numbers of a case's events on the net. None is left out, and none covers another.

const READABLE = 10.5; // pixels

// 3, 4, 5, 9 as "3–5, 9", in lines that make a block.
function numberLines(numbers) {
  const runs = [];
  for (const n of numbers) runs.at(-1)?.at(-1) === n - 1 ? runs.at(-1).push(n) : runs.push([n]);
  const words = runs.flatMap((run) => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run));
  const across = Math.max(3, Math.ceil(Math.sqrt(words.length)));
  const line = (_, i) => words.slice(i * across, (i + 1) * across).join(", ");
  return Array.from({ length: Math.ceil(words.length / across) }, line);
}

function boxOf(node) {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => node.firstChild[name].baseVal.value);
  return { x, y, width, height };
}

const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const inside = (a, b) => a.x >= b.x && a.y >= b.y && a.x + a.width <= b.x + b.width && a.y + a.height <= b.y + b.height;

// Where a badge may go, the best first: on a corner of an activity or over a place, and then ever further off.
function* spots(own, { width, height }, matched, inset, stride) {
  const [lefts, tops] = [[own.x + inset - width, own.x + own.width - inset], [own.y + inset - height, own.y + own.height - inset]];
  const middle = { x: own.x + (own.width - width) / 2, y: own.y + (own.height - height) / 2, width, height };
  if (matched) for (const y of tops) for (const x of lefts) yield { x, y, width, height };
  else yield middle;
  for (let ring = 0; ring < 30; ring++) {
    const [across, down] = [(own.width + width) / 2 + ring * stride, (own.height + height) / 2 + ring * stride];
    for (const slide of [0, -0.5, 0.5, -1, 1]) {
      for (const [dx, dy] of [[-1, slide], [1, slide], [slide, -1], [slide, 1]]) {
        yield { ...middle, x: middle.x + dx * across, y: middle.y + dy * down };
      }
    }
  }
}

// `wanted` has a node's number, its events' numbers, and whether they are matched or extra.
function drawBadges(wanted, nodes, { emphasis, scale, bounds }) {
  const boxes = nodes.map(boxOf);
  const all = [...nodes.keys()];
  const needed = all.filter((i) => nodes[i].matches(".lit.activity"));
  const [taken, leaders] = [[], []];
  const badges = wanted.map(({ node, numbers, matched }) => {
    const font = nodes[node].querySelector(".name")?.getAttribute("font-size") ?? Infinity;
    const natural = Math.min(10 * emphasis, 0.9 * font);
    const size = Math.max(natural, READABLE / scale);
    const lines = numberLines(numbers);
    const height = size * (1.2 * lines.length + 0.3);
    const least = matched ? 1.5 * size : boxes[node].width;
    const width = Math.max(least, size * (0.58 * Math.max(...lines.map((line) => line.length)) + 0.5));
    const own = boxes[node];
    const free = (others, reach) => {
      for (const spot of spots(own, { width, height }, matched, 0.6 * natural, 0.8 * size)) {
        if (!reach--) return null;
        const covers = (i) => i !== node && meet(spot, boxes[i]);
        if (inside(spot, bounds) && !taken.some((other) => meet(spot, other)) && !others.some(covers)) return spot;
      }
      return null;
    };
    const spot = free(all, 160) ?? free(needed, Infinity) ?? free([], Infinity) ?? { ...own, width, height };
    taken.push(spot);
    const [x, y] = [spot.x + width / 2, spot.y + height / 2];
    const kind = matched ? "sync" : "log";
    if (!meet(spot, own)) {
      const [x2, y2] = [clamp(x, own.x, own.x + own.width), clamp(y, own.y, own.y + own.height)];
      leaders.push(svg("line", { class: `leader ${kind}`, x1: x, y1: y, x2, y2 }));
    }
    const text = (line, i) => svg("text", { x, y: y + size * (0.35 + 1.2 * i - 0.6 * (lines.length - 1)), "font-size": size }, line);
    return svg("g", { class: `badge ${kind}`, "data-at": node }, svg("rect", { ...spot, rx: 0.75 * size }), lines.map(text));
  });
  return [...leaders, ...badges];
}
