
// The list of variants. The chosen one shows all its events.

const PAGE = 40, GLIMPSE = 12;

// A variant's moves, each with its node and, if it has an event, that event's number.
function stepsOf({ moves, source }, run) {
  let [place, events] = [source, 0];
  return run.map((move) => {
    const [kind, activity, node, after] = moves[move];
    if (kind === "sync" || kind === "model") place = after;
    const number = kind === "sync" || kind === "log" ? ++events : null;
    return { kind, activity, node: node ?? place, number };
  });
}

function chip({ kind, activity, number }) {
  const remark = { model: "skipped", log: "extra" }[kind];
  const name = html("span", { class: "name" }, activity);
  return html("span", { class: `move ${kind}` }, number ? html("b", {}, number) : [], name, remark ? html("i", {}, remark) : []);
}

class VariantList {
  constructor(flow, cases, choose) {
    Object.assign(this, { flow, cases, choose, list: byId("variants"), current: 0 });
    rove(this.list, "button", (item) => this.select(+item.dataset.variant));
    byId("more").onclick = () => this.extend()[0].firstChild.focus();
  }

  show(numbers) {
    this.numbers = numbers;
    this.list.replaceChildren();
    this.list.parentNode.scrollTop = 0;
    this.extend();
    if (numbers.length) this.list.querySelector("button").tabIndex = 0;
    this.select(numbers[0] ?? 0);
  }

  extend() {
    const shown = this.list.children.length;
    const items = this.numbers.slice(shown, shown + PAGE).map((number) => {
      const pick = (event) => this.select(number, event.detail > 0);
      return html("li", {}, this.describe(button([], pick, { "data-variant": number, tabindex: -1 }), false));
    });
    this.list.append(...items);
    const left = this.numbers.length - this.list.children.length;
    Object.assign(byId("more"), { hidden: !left, textContent: `Show more of the other ${grouped(left)}` });
    return items;
  }

  select(number, byPointer = false) {
    for (const [variant, chosen] of [[this.current, false], [number, true]]) {
      const item = this.list.querySelector(`[data-variant="${variant}"]`);
      if (item) this.describe(item, chosen);
    }
    this.current = number;
    this.choose(stepsOf(this.flow, this.flow.variants[number][1]), byPointer);
  }

  describe(item, chosen) {
    const number = +item.dataset.variant;
    const [cases, run] = this.flow.variants[number];
    const steps = stepsOf(this.flow, run).filter((step) => step.kind !== "silent");
    const of = (kind) => steps.filter((step) => step.kind === kind).length;
    const faults = [of("model") && `${of("model")} skipped`, of("log") && `${of("log")} extra`].filter(Boolean);
    const names = steps.filter((step) => step.number).map((step) => step.activity);
    const title = [
      html("b", {}, count(cases, "case")),
      html("span", { class: "hint" }, `${percent(cases / this.cases)} · ${count(names.length, "event")}`),
      html("span", { class: faults.length ? "verdict deviates" : "verdict" }, faults.join(", ") || "fits"),
    ];
    const inside = chosen ? steps.map(chip) : names.slice(0, GLIMPSE).join(" › ");
    item.ariaPressed = chosen;
    item.replaceChildren(html("span", { class: "title" }, title), html("span", { class: chosen ? "moves" : "glimpse" }, inside));
    return item;
  }
}
