
// Fills the page from its data.

function showSummary({ headline, log, size, checks, notes, history }) {
  byId("headline").textContent = headline;
  byId("summary").textContent =
    `The net has ${count(size.places, "place")} and ${count(size.transitions, "transition")}, ` +
    `and is ${new Intl.ListFormat("en").format(checks)}. The log has ${count(log.cases, "case")} with ` +
    `${count(log.events, "event")}, ${count(log.variants, "variant")} and ` +
    `${count(log.activities, "activity", "activities")}.`;
  const remarks = [
    history && history.stop !== "complete" && `The search stopped early (${history.stop}).`,
    history?.leftOut.length && `The filter left out these activities: ${history.leftOut.join(", ")}.`,
    ...notes,
  ].filter(Boolean);
  byId("notes").append(...remarks.map((remark) => html("li", {}, remark)));
  const failed = checks.find((check) => check.startsWith("not "));
  const warning = failed ? `The net is ${failed}` : count(remarks.length, "note");
  Object.assign(byId("warning"), { hidden: !failed && !remarks.length, textContent: warning });
}

function showScores({ score, bits, invented }) {
  const tiles = [
    ["Cases that fit", score?.fitting, percent, "Cases that the net can play in full"],
    ["Invented steps", invented, percent, "The net's steps “b straight after a” that no case shows"],
    ["Bits per case", bits, (value) => value.toFixed(2), "The length of the net and of the log told with its help"],
    ["Fitness", score?.fitness, decimal, "How much of the log the net can replay"],
    ["Precision", score?.precision, decimal, "How little the net allows that the log never shows"],
    ["F1", score?.f1, decimal, "The harmonic mean of fitness and precision"],
    ["End-aware precision", score?.end_precision, decimal, "Precision, with stopping as one more option"],
  ];
  for (const [name, value, format, title] of tiles.filter(([, value]) => typeof value === "number")) {
    byId("scores").append(html("div", { title }, html("dt", {}, name), html("dd", {}, format(value))));
  }
}

function showPlainNet({ plain, pictures }) {
  byId("panel").hidden = true;
  const viewer = new Viewer(byId("net"));
  viewer.show(plain, pictures);
  viewer.fit();
  addEventListener("resize", () => viewer.settle());
}

function showActivities({ activities }, choose) {
  const rows = activities.map(({ name, events, skipped, extra, support }, index) => {
    const visit = () => {
      choose(index);
      byId("activity").focus();
      byId("explorer").scrollIntoView();
    };
    const counts = [events, skipped, extra].map((n) => (n === undefined ? "–" : grouped(n)));
    const held = support === null ? "–" : support ? decimal(support) : "stranded";
    return row(choose ? button(name, visit) : name, ...counts, held);
  });
  byId("support").append(...rows);
}

function showRules(rules) {
  for (const [id, rows] of Object.entries(rules)) {
    byId(id).hidden = !rows.length;
    byId(id).querySelector("tbody").append(...rows.map((cells) => row(...cells)));
  }
  byId("others").querySelector("summary").textContent = `Never kept: ${count(rules.others.length, "rule")}`;
  byId("rules").hidden = byId("to-rules").hidden = !rules.kept.length && !rules.others.length;
}

const data = JSON.parse(byId("data").textContent);
showSummary(data);
showScores(data);
showActivities(data, data.flow && explore(data));
if (!data.flow) showPlainNet(data);
if (data.history) showRules(data.history.rules);
if (data.history) showSteps(data.history, data.pictures);
else byId("history").hidden = byId("to-history").hidden = true;
