
// Fills the page from its data.

const data = JSON.parse(byId("data").textContent);
const count = (n, one, many = `${one}s`) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
const row = (...cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell)));

// Neither is ever rounded to a perfect score, nor a share to nothing.
const decimal = (value) => (value < 1 ? Math.min(value, 0.9999) : 1).toFixed(4);
const percent = (share) =>
  share > 0 && share < 0.001 ? "<0.1%" : `${+(100 * (share < 1 ? Math.min(share, 0.999) : 1)).toFixed(1)}%`;

function showSummary({ log, size, score, support, notes, leftOut, stop }) {
  byId("summary").textContent =
    `A sound, free-choice net of ${count(size.places, "place")} and ` +
    `${count(size.transitions, "transition")}, from ${count(log.cases, "case")} with ` +
    `${count(log.events, "event")}, ${count(log.variants, "variant")} and ` +
    `${count(support.length, "activity", "activities")}.`;
  const tiles = [
    ["Fitness", decimal(score.fitness), "How much of the log the net can replay"],
    ["Precision", decimal(score.precision), "How little the net allows that the log never shows"],
    ["F1", decimal(score.f1), "The harmonic mean of fitness and precision"],
    ["End-aware precision", decimal(score.end_precision), "Precision, with stopping as one more option"],
    ["Cases that fit", percent(score.fitting), "Cases that the net can play in full"],
  ].map(([name, value, title]) => html("div", { title }, html("dt", {}, name), html("dd", {}, value)));
  byId("scores").append(...tiles);
  const remarks = [
    stop !== "complete" && `The search stopped early (${stop}).`,
    leftOut.length && `The filter left out these activities: ${leftOut.join(", ")}.`,
    ...notes,
  ];
  byId("notes").append(...remarks.filter(Boolean).map((remark) => html("li", {}, remark)));
}

function showNet({ net, pictures }) {
  byId("net").style.maxHeight = `${Math.max(240, pictures[net.picture].height * NATURAL + 80)}px`;
  const viewer = new Viewer(byId("net"));
  viewer.show(net, pictures);
  addEventListener("resize", () => viewer.pan(0, 0));
}

function describe({ activity, candidates, share, widened, fellThrough, ranking }) {
  const tried = count(candidates, "candidate");
  if (activity === null) return `A stretch of refinement that tried ${tried} and kept edits by these rules:`;
  const region = `a region with ${percent(share)} of the nodes`;
  let where = share === null ? "the whole net" : region;
  if (widened && share !== null) where = `the whole net, as none in ${region} was fit enough`;
  let outcome = "The winner, then the runners-up:";
  if (ranking.length === 1) outcome = "The winner, with no runner-up on record:";
  if (fellThrough) outcome = "The step fell through to a free loop:";
  return `${tried} in ${where}. ${outcome}`;
}

function showSteps({ steps, pictures, origin, spec }) {
  byId("origin").textContent = `${count(steps.length, "step")} with the spec “${spec}”. Start: ${origin}.`;
  byId("stepper").hidden = !steps.length;
  if (!steps.length) return;
  const viewers = { before: new Viewer(byId("before")), after: new Viewer(byId("after")) };
  const largest = pictures[steps.at(-1).after.picture];
  byId("views").className = largest.height > 300 ? "columns" : "";
  const winners = steps.map((step) => step.ranking[0]);
  const slider = Object.assign(byId("slider"), { max: steps.length });
  let current;

  function go(wish) {
    current = clamp(wish, 0, steps.length - 1);
    const step = steps[current];
    const what = step.activity === null ? "refine the net" : `add “${step.activity}”`;
    slider.value = current + 1;
    byId("previous").ariaDisabled = current === 0;
    byId("next").ariaDisabled = current === steps.length - 1;
    byId("step-title").textContent = `Step ${current + 1} of ${steps.length}: ${what}`;
    byId("step-facts").textContent = describe(step);
    byId("ranking").replaceChildren(
      ...step.ranking.map(({ rules, fitness, precision, f1, end_f1 }) =>
        row(rules.join(", "), ...[fitness, precision, f1, end_f1].map(decimal)),
      ),
    );
    drawPlot(byId("plot"), winners, current, go);
    for (const [name, viewer] of Object.entries(viewers)) {
      for (const [key, parts] of Object.entries(step[name].highlights)) byId(`${key}-key`).hidden = !parts.length;
      viewer.show(step[name], pictures);
    }
  }

  byId("previous").onclick = () => go(current - 1);
  byId("next").onclick = () => go(current + 1);
  slider.oninput = () => go(slider.value - 1);
  addEventListener("resize", () => go(current));
  addEventListener("keydown", (event) => {
    const ends = byId("stepper").contains(event.target) && { Home: 0, End: Infinity };
    const wish = { ArrowLeft: current - 1, ArrowRight: current + 1, ...ends }[event.key];
    if (wish === undefined || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(wish);
  });
  go(0);
}

function showSupport({ support }) {
  const meter = (value) => html("meter", { value, low: 0.25, optimum: 1 });
  const rows = support.map(([activity, events, value]) =>
    row(activity, events.toLocaleString("en"), value ? decimal(value) : "stranded", meter(value)),
  );
  byId("support").append(...rows);
}

// An alignment's moves, with the middle of each long run of matches folded away.
function drawMoves(moves) {
  const chip = ([kind, activity]) => html("span", { class: `move ${kind}` }, activity);
  const runs = [];
  for (const move of moves) {
    if (runs.at(-1)?.[0][0] === move[0]) runs.at(-1).push(move);
    else runs.push([move]);
  }
  return runs.flatMap((run) => {
    const chips = run.map(chip);
    if (run[0][0] !== "sync" || run.length < 8) return chips;
    const folded = chips.slice(2, -2);
    const unfold = (event) => event.target.replaceWith(...folded);
    const fold = button(`${folded.length} more that match`, unfold, { class: "move" });
    return [...chips.slice(0, 2), fold, ...chips.slice(-2)];
  });
}

function showMisfits({ misfits, log }) {
  const shown = misfits.variants.reduce((sum, variant) => sum + variant.cases, 0);
  byId("misfit-summary").textContent = misfits.cases
    ? `Cases that do not fit: ${misfits.cases.toLocaleString("en")}. ` +
      `The variants below hold ${shown.toLocaleString("en")} of them, each with an optimal alignment.`
    : "Every case fits.";
  byId("misfit-key").hidden = !shown;
  for (const { cases, moves } of misfits.variants) {
    const faults = count(moves.filter(([kind]) => kind !== "sync").length, "deviation");
    const facts = html("span", { class: "hint" }, ` ${percent(cases / log.cases)} of the log, ${faults}`);
    const alignment = html("div", { class: "moves" }, drawMoves(moves));
    byId("misfits").append(html("li", {}, html("b", {}, count(cases, "case")), facts, alignment));
  }
}

for (const show of [showSummary, showNet, showSteps, showSupport, showMisfits]) show(data);
