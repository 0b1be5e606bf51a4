// What stands around a plot's marks: its axes and its legend, as SVG, so that names stay text.

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Text whose middle is at that height. If `turned`, it reads upwards. */
function label(text, x, y, anchor, turned = false) {
  const transform = `translate(${x} ${y})${turned ? " rotate(-90)" : ""}`;
  return shape("text", { transform, y: 4, "text-anchor": anchor }, text);
}

const strokes = (d) => shape("path", { d, fill: "none", stroke: colours.quiet, "shape-rendering": "crispEdges" });

function axisBelow({ ticks, title, mayTurn }, { across, width, height, margin }) {
  const placed = ticks.map(([at, text]) => [across(at), text, widthOf(text) / 2]).sort((a, b) => a[0] - b[0]);
  const turned = mayTurn && placed.some(([x, , half], i) => i && x - half < placed[i - 1][0] + placed[i - 1][2] + 4);
  const parts = placed.flatMap(([x, text, half]) => [
    strokes(`M${x} ${height}v3`),
    turned ? label(text, x, height + 6, "end", true) : label(text, Math.min(x, width + margin.r - half), height + 12, "middle"),
  ]);
  const below = turned ? largest(placed.map(([, , half]) => 2 * half)) + 18 : 30;
  return title ? [...parts, label(fitted(title, width + 2 * margin.r), width / 2, height + below, "middle")] : parts;
}

function axisBeside({ ticks, title }, { down, height, margin }) {
  const inView = ticks.filter(([at]) => down(at) >= -1 && down(at) <= height + 1);
  const parts = inView.flatMap(([at, text]) => [strokes(`M0 ${down(at)}h-3`), label(text, -6, down(at), "end")]);
  const left = Math.min(largest(inView.map(([, text]) => widthOf(text))) + 18, margin.l - 8);
  return title ? [...parts, label(fitted(title, height), -left, height / 2, "middle", true)] : parts;
}

/** An entry is {text, colour, opacity}, or {text, from, to} for the ramp of colours. */
function legendEntry({ text, colour, opacity = 1, from, to }) {
  if (colour) {
    const key = shape("rect", { y: -4, width: 16, height: 8, fill: colours[colour], opacity });
    return [21 + widthOf(text), key, label(text, 21, 0, "start")];
  }
  const [words, steps] = [`${text}: ${from}`, 30];
  const left = widthOf(words) + 5;
  const ramp = Array.from({ length: steps }, (_, i) =>
    shape("rect", { x: left + 3 * i, y: -4, width: 3.5, height: 8, fill: rampColour(i / (steps - 1)) }));
  const right = left + 3 * steps + 5;
  return [right + widthOf(to), label(words, 0, 0, "start"), ...ramp, label(to, right, 0, "start")];
}

function frameOf(scene, view) {
  const { margin, width, height } = view;
  const whole = margin.l + width + margin.r;
  let [left, top] = [0, margin.t + height + margin.b + 8];
  const legend = (scene.legend ?? []).map(legendEntry).map(([size, ...parts]) => {
    if (left && left + size > whole) [left, top] = [0, top + LINE + 4];
    const entry = shape("g", { transform: `translate(${left} ${top})` }, ...parts);
    left += size + 16;
    return entry;
  });
  const axes = scene.axes(view);
  const inner = shape("g", { transform: `translate(${margin.l} ${margin.t})` },
    strokes(scene.boxed ? `M0 0H${width}V${height}H0Z` : `M0 ${height}H${width}`),
    ...axisBelow(axes.x, view), ...axisBeside(axes.y, view), ...(scene.beside?.(view) ?? []));
  const size = { width: whole, height: Math.ceil(top + 10) };
  return shape("svg", { ...size, fill: colours.ink, style: `font: ${FONT}` }, inner, ...legend);
}
