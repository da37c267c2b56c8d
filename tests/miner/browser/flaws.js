(frame) => {
  const box = (element) => element.getBoundingClientRect();
  // A text's box includes its font's leading, which holds no ink.
  const ink = (text) => {
    const { left, right, top, bottom, height } = box(text);
    return { left, right, top: top + 0.2 * height, bottom: bottom - 0.15 * height };
  };
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
  const all = (selector) => [...frame.querySelectorAll(selector)].filter((e) => !e.closest(".overview"));
  const shapes = all("g > rect, text").map((e) => [e, e.tagName === "text" ? ink(e) : box(e)]);
  const flaws = all("g > :not(title)").filter((e) => !holds(box(frame), box(e))).map((e) => `cropped: ${e.outerHTML}`);
  for (const [text, area] of shapes.filter(([e]) => e.tagName === "text")) {
    const group = text.parentNode;
    const own = (e) => e.tagName === "rect" && (e.parentNode === group || group.matches(".badge") && e.matches(".activity > *"));
    const under = shapes.filter(([e, other]) => e !== text && !own(e) && meet(area, other));
    flaws.push(...under.map(([e]) => `${text.textContent} meets ${e.parentNode.textContent}`));
    if (group.matches(".node") && !holds(box(group.querySelector("rect")), area)) flaws.push(`spills: ${text.textContent}`);
  }
  return flaws;
}
