// Names from the log only ever become text nodes, never markup.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}

const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function button(text, action, attributes = {}) {
  const element = html("button", attributes, text);
  element.addEventListener("click", action);
  return element;
}

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

const row = (...cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell)));
const grouped = (n) => n.toLocaleString("en");
const joined = (parts) => new Intl.ListFormat("en-GB").format(parts);
const count = (n, one, many = `${one}s`) => `${grouped(n)} ${n === 1 ? one : many}`;

// Neither is ever rounded to a perfect score, nor a share to nothing.
const decimal = (value) => (value < 1 ? Math.min(value, 0.9999) : 1).toFixed(4);
const percent = (share) =>
  share > 0 && share < 0.001 ? "<0.1%" : `${+(100 * (share < 1 ? Math.min(share, 0.999) : 1)).toFixed(1)}%`;

const isPlain = (event) => !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey);

// Makes a group one stop for Tab. The arrow keys, Home and End move the focus within it.
function rove(group, selector, arrived = () => {}) {
  const members = () => [...group.querySelectorAll(selector)];
  group.addEventListener("focusin", ({ target }) => {
    if (target.matches(selector)) for (const member of members()) member.tabIndex = member === target ? 0 : -1;
  });
  group.addEventListener("keydown", (event) => {
    const all = members();
    const at = all.indexOf(event.target);
    const onwards = { ArrowDown: at + 1, ArrowRight: at + 1, ArrowUp: at - 1, ArrowLeft: at - 1 };
    const wish = { ...onwards, Home: 0, End: Infinity }[event.key];
    if (at < 0 || wish === undefined || !isPlain(event)) return;
    event.preventDefault();
    const next = all[clamp(wish, 0, all.length - 1)];
    next.focus();
    arrived(next);
  });
}
