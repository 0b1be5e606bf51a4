// The page's data, and how numbers and names are shown. A name is only ever set as text.

const byId = (id) => document.getElementById(id);

/** See `packed` in report/page.py. */
function unpacked(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

const data = await unpacked(byId("data").textContent);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const count = new Intl.NumberFormat("en-US").format;
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (share, digits = 2) => `${(100 * share).toFixed(digits)}%`;
const rate = (share) => `${Number((100 * share).toPrecision(3))}%`;

function unitFor(bases) {
  return [[1e9, "Gb"], [1e6, "Mb"], [1e3, "kb"]].find(([size]) => bases >= size) ?? [1, "bp"];
}

function length(bases) {
  const rounded = Number(bases.toPrecision(3));
  const [size, name] = unitFor(rounded);
  return `${Number((rounded / size).toPrecision(3))} ${name}`;
}

/** The index of the interval between these ascending borders that has a position, or is nearest. */
function intervalAt(borders, position) {
  let [low, high] = [0, borders.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (borders[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * What the reader chose stands in the address, after the #. So a link can name a genome, and a
 * control and its plot come back together with the browser's Back and Forward.
 */
const choices = {
  get: (name) => new URLSearchParams(location.hash.slice(1)).get(name),
  set(name, value) {
    const all = new URLSearchParams(location.hash.slice(1));
    all.set(name, value);
    history.replaceState(null, "", `#${all}`);
  },
  /** Call `apply` now, and whenever the address or the page's controls may have changed. */
  follow(apply) {
    apply();
    for (const type of ["hashchange", "pageshow"]) addEventListener(type, apply);
  },
};

/** Show lines of text beside the pointer, or above a finger, or hide them. */
function showTooltip(event, lines) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !lines;
  if (!lines) return;
  tooltip.textContent = lines.join("\n");
  tooltip.style.left = 0;
  const { width, height } = tooltip.getBoundingClientRect();
  const beside = (at, size, room) => Math.max(0, at + size + 30 < room ? at + 14 : at - size - 14);
  const above = event.pointerType === "touch" && event.clientY > height + 24;
  tooltip.style.left = `${beside(event.clientX, width, innerWidth)}px`;
  tooltip.style.top = `${above ? event.clientY - height - 24 : beside(event.clientY, height, innerHeight)}px`;
}

// A finger never leaves a plot as a mouse does.
addEventListener("pointerdown", () => showTooltip(), true);
addEventListener("touchmove", () => showTooltip(), { passive: true });

// A study's page says in its links how many folders up it is. A report that was mailed has none.
if (byId("study") && /^[1-9]$/.test(choices.get("study"))) {
  byId("study").href = `${"../".repeat(choices.get("study"))}index.html`;
  byId("study").hidden = false;
}
