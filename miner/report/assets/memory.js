
// What the reader had chosen, for when they come back to the page. The browser restores no control by itself.

// `parts` has, by name, whatever has a `state` to get and to set.
function remember(parts, text) {
  let sum = 0; // another report may since have been saved under this name
  for (let i = 0; i < text.length; i++) sum = (Math.imul(sum, 31) + text.charCodeAt(i)) | 0;
  const key = `synthminer ${sum}`;
  const stored = (use) => {
    try {
      return use(sessionStorage);
    } catch {
      return null; // where storage is forbidden, the page starts afresh
    }
  };
  const present = Object.entries(parts).filter(([, part]) => part);
  addEventListener("pagehide", () => {
    const states = Object.fromEntries(present.map(([name, part]) => [name, part.state]));
    stored((storage) => storage.setItem(key, JSON.stringify(states)));
  });
  if (performance.getEntriesByType("navigation")[0]?.type !== "back_forward") return;
  const states = JSON.parse(stored((storage) => storage.getItem(key)));
  if (states) for (const [name, part] of present) part.state = states[name];
}
