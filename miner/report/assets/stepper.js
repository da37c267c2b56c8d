
// Steps through the derivation, with the net before and after each step.

function deed({ activity, rule, added }) {
  if (!rule) return activity === null ? "refine the net" : `add “${activity}”`;
  return added.length ? `${rule}, which adds ${added.map((name) => `“${name}”`).join(", ")}` : rule;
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

function showSteps({ steps, origin, spec }, pictures) {
  byId("origin").textContent = `${count(steps.length, "step")} with the spec “${spec}”. Start: ${origin}.`;
  byId("stepper").hidden = !steps.length;
  if (!steps.length) return;
  const viewers = { before: new Viewer(byId("before")), after: new Viewer(byId("after")) };
  const largest = pictures[steps.at(-1).after.picture];
  byId("views").className = largest.height > 300 ? "columns" : "";
  const winners = steps[0].ranking && steps.map((step) => step.ranking[0]);
  for (const id of ["contest", "trend"]) byId(id).hidden = !winners;
  const slider = Object.assign(byId("slider"), { max: steps.length });
  let current;

  function go(wish) {
    current = clamp(wish, 0, steps.length - 1);
    const step = steps[current];
    slider.value = current + 1;
    byId("previous").ariaDisabled = current === 0;
    byId("next").ariaDisabled = current === steps.length - 1;
    byId("step-title").textContent = `Step ${current + 1} of ${steps.length}: ${deed(step)}`;
    if (winners) {
      byId("step-facts").textContent = describe(step);
      byId("ranking").replaceChildren(
        ...step.ranking.map(({ rules, fitness, precision, f1, end_f1 }) =>
          row(rules.join(", "), ...[fitness, precision, f1, end_f1].map(decimal)),
        ),
      );
      drawPlot(byId("plot"), winners, current, go);
    }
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
    if (wish === undefined || !isPlain(event) || byId("explorer").contains(event.target)) return;
    event.preventDefault();
    go(wish);
  });
  go(0);
}
