
// Ties the map, the slider, the choice of an activity and the list of variants together.

// Returns a function that chooses an activity, by its position in `activities`.
function explore({ flow, activities, log }) {
  const deviations = flow.variants.map(([, run]) =>
    stepsOf(flow, run).filter(({ kind }) => kind === "model" || kind === "log"),
  );
  const names = new Map(flow.moves.filter(([kind]) => kind === "model").map(([, name, node]) => [node, name]));
  const extras = new Map();
  for (const { kind, node, activity } of deviations.flat()) {
    if (kind === "log") extras.set(node, (extras.get(node) ?? new Set()).add(activity));
  }
  const words = [...extras].map(([node, found]) => [node, `Extra events: ${[...found].join(", ")}`]);
  const choices = new Map([...names, ...words].sort(([a], [b]) => a - b));
  const menu = byId("activity");
  const bring = (id) => byId(id).scrollIntoView({ block: "nearest" });

  const map = new FlowMap(byId("net"), flow, choices, (node) => {
    if (names.has(node)) chooseActivity(activities.findIndex(({ name }) => name === names.get(node)));
    else choosePlace(node);
    bring("choice");
  });
  const list = new VariantList(flow, log.cases, (steps, byPointer) => {
    map.light(steps);
    if (byPointer) bring("net");
  });

  // Lists the variants with such a deviation, or all.
  function narrow(value, intro, nodes, test) {
    const every = flow.variants.map((_, i) => i);
    const found = test ? every.filter((i) => deviations[i].some(test)) : every;
    const cases = found.reduce((sum, i) => sum + flow.variants[i][0], 0);
    const some = `${count(found.length, "variant")} with ${count(cases, "case")}`;
    const cut = every.length < log.variants ? ` This page holds the ${grouped(every.length)} commonest of ${grouped(log.variants)} variants.` : "";
    byId("choice").textContent = `${intro} ${found.length ? `${some}, commonest first.` : "No variant to list."}${cut}`;
    byId("all").hidden = value === "all";
    menu.value = value;
    map.mark(new Set(nodes));
    list.show(found);
  }

  function chooseActivity(index) {
    const { name, skipped, extra } = activities[index];
    const nodes = [...choices.keys()].filter((node) => names.get(node) === name || extras.get(node)?.has(name));
    const faults = [skipped && `skipped ${count(skipped, "time")}`, extra && `extra ${count(extra, "time")}`];
    const intro = `“${name}” is ${faults.filter(Boolean).join(" and ") || "never skipped or extra"}.`;
    narrow(index, intro, nodes, (step) => step.activity === name);
  }

  function choosePlace(node) {
    narrow("place", `Extra events at the marked point: ${[...extras.get(node)].join(", ")}.`, [node], (step) => step.node === node);
  }

  function chooseFromMenu(value) {
    if (value === "all") narrow(value, "", []);
    else if (value === "any") narrow(value, "", [], () => true);
    else chooseActivity(+value);
  }

  const options = activities.map(({ name, skipped, extra }, value) =>
    html("option", { value }, `${name} (${grouped(skipped + extra)})`),
  );
  byId("activity-options").append(...options);
  menu.onchange = () => chooseFromMenu(menu.value);
  byId("all").onclick = () => (chooseFromMenu("all"), menu.focus());
  chooseFromMenu("all");
  slideToFade(map);
  return chooseActivity;
}

function slideToFade(map) {
  const { levels } = map;
  const slider = Object.assign(byId("fade"), { max: levels.length - 1, value: 0 });
  slider.oninput = () => {
    const least = levels[slider.value];
    const words = +slider.value ? `taken under ${count(least, "time")}` : "none";
    slider.ariaValueText = byId("faded").textContent = words;
    map.fade(least);
  };
  slider.oninput();
}
