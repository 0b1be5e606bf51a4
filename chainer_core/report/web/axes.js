// Labels that fit, round ticks, and a genome as an axis. A tick is [position, label].

const FONT = "11px Helvetica, Arial, sans-serif";
const LINE = 13; // Pixels that a line of it takes.
const NARROW = 600; // A plot of fewer pixels is on a phone.

const ruler = Object.assign(element("canvas").getContext("2d"), { font: FONT });
const widthOf = (text) => ruler.measureText(text).width;

/** A name, without as much of its middle as it must lose to fit. */
function fitted(name, pixels) {
  const letters = [...name];
  let text = name;
  for (let kept = Math.min(letters.length - 1, Math.floor(pixels / 3)); kept > 1 && widthOf(text) > pixels; kept--) {
    text = [...letters.slice(0, kept - (kept >> 1)), "…", ...letters.slice(-(kept >> 1))].join("");
  }
  return text;
}

/** Names without the words that all begin and end with. */
function distinctive(names) {
  const words = names.map((name) => name.match(/[\p{L}\p{N}]+|[^]/gu) ?? []);
  const fewest = Math.min(...words.map((own) => own.length));
  const isCommon = (at) => words.every((own) => own.at(at) === words[0].at(at));
  let [first, last] = [0, 0];
  while (first < fewest - 1 && isCommon(first)) first++;
  while (first + last < fewest - 1 && isCommon(-1 - last)) last++;
  return words.map((own) => (first ? "…" : "") + own.slice(first, own.length - last).join("") + (last ? "…" : ""));
}

/** The pixels that these names need, if they may have so many. */
const roomFor = (names, most) => Math.min(Math.ceil(largest(names.map(widthOf))), most);

/** A round step that divides a span into at most `parts`. */
function stepFor(span, parts) {
  const power = 10 ** Math.floor(Math.log10(Math.max(span / parts, 1)));
  return Math.ceil(power * [1, 2, 5, 10].find((factor) => power * factor * parts >= span));
}

/** Round numbers between two others, about `apart` pixels or more from each other. */
function roundTicks(low, high, pixels, apart = 65, label = count) {
  const step = stepFor(high - low, Math.max(2.5, pixels / apart));
  const ticks = [];
  for (let at = Math.max(0, Math.ceil(low / step) * step); at <= high; at += step) ticks.push([at, label(at, step)]);
  return ticks;
}

function coordinateTicks(low, high, pixels) {
  return roundTicks(low, high, pixels, high > 1e3 * (high - low) ? 90 : 65, (at, step) => {
    const [unit, name] = unitFor(Math.min(high, step * 10));
    return at ? `${count(at / unit)} ${name}` : "0";
  });
}

/** A genome's records end to end, from left to right. See report/axes.py. */
class GenomeAxis {
  constructor(axis) {
    Object.assign(this, axis);
    this.labels ??= this.records;
    this.size = this.borders.at(-1);
  }

  recordAt(position) {
    return intervalAt(this.borders, position);
  }

  coordinate(record, position) {
    const { borders, flipped } = this;
    return Math.round(flipped[record] ? borders[record + 1] - position : position - borders[record]);
  }

  /** The record and the coordinates between two positions, in words. */
  describe(from, to) {
    const record = this.recordAt((from + to) / 2);
    const inside = (at) => clamp(at, this.borders[record], this.borders[record + 1]);
    const ends = [from, to].map((at) => this.coordinate(record, inside(at))).sort((a, b) => a - b);
    const name = this.records.length > 1 ? ` ${this.records[record]}` : "";
    return `${this.name}${name}: ${ends.map(count).join("–")}`;
  }

  /** The records in view that are at least `least` pixels wide, as [record, start, end]. */
  visible([low, high], pixels, least) {
    const found = [];
    for (let record = this.recordAt(low), last = this.recordAt(high); record <= last; record++) {
      const start = Math.max(this.borders[record], low);
      const end = Math.min(this.borders[record + 1], high);
      if ((end - start) * pixels >= least * (high - low)) found.push([record, start, end]);
    }
    return found;
  }

  /** A record's name if that fits, or else its label. */
  named(record, pixels) {
    const sign = this.flipped[record] ? " (−)" : "";
    const name = this.records[record] + sign;
    return widthOf(name) <= pixels ? name : fitted(this.labels[record] + sign, pixels);
  }

  /** The pixels that the ticks' labels take beside a plot of this width. */
  room(width) {
    const least = widthOf(`${count(this.size)} bp`);
    if (this.records.length === 1) return least;
    this.longest ??= [this.records, this.labels].map((names) => roomFor(names, Infinity) + widthOf(" (−)"));
    return Math.max(least, this.longest.find((pixels) => pixels <= 0.22 * width) ?? 0.22 * width);
  }

  /** And the margin that they need below one. */
  below(width) {
    return this.records.length > 1 ? this.room(Math.min(width, NARROW)) + 28 : 42;
  }

  /** Coordinates where one record fills most of the view, else the names that have room, else a scale. */
  ticks(range, pixels, room) {
    const [main] = this.visible(range, pixels, 0.55 * pixels);
    if (main && (this.records.length === 1 || range[1] - range[0] < 0.9 * this.size)) {
      const [record, start, end] = main;
      const [low, high] = [start, end].map((at) => this.coordinate(record, at)).sort((a, b) => a - b);
      const place = (at) => (this.flipped[record] ? this.borders[record + 1] - at : this.borders[record] + at);
      const ticks = coordinateTicks(low, high, (pixels * (end - start)) / (range[1] - range[0]));
      const genome = this.records[record] === this.name ? "" : `${this.name}: `;
      const title = genome + this.named(record, Math.max(pixels - widthOf(genome), pixels / 2));
      return { ticks: ticks.map(([at, label]) => [place(at), label]), title };
    }
    const apart = (LINE * (range[1] - range[0])) / pixels;
    const ticks = [];
    const widestFirst = this.visible(range, pixels, 5).sort((a, b) => b[2] - b[1] - a[2] + a[1]);
    for (const [record, start, end] of widestFirst) {
      const middle = (start + end) / 2;
      if (ticks.every(([at]) => Math.abs(at - middle) >= apart)) ticks.push([middle, this.named(record, room)]);
    }
    if (!ticks.length) return { ticks: coordinateTicks(...range, pixels), title: this.title };
    return { ticks, title: this.title, mayTurn: true };
  }

  /** The ticks along the bottom of a view. */
  ticksBelow(view) {
    return this.ticks(view.x, view.width, view.margin.b - 28);
  }

  /** Paint the borders of the records that are wide enough to see. */
  paintBorders(pen, view, side) {
    const [range, pixels] = side === "x" ? [view.x, view.width] : [view.y, view.height];
    const visible = this.visible(range, pixels, 4);
    pen.fillStyle = colours.border;
    for (const border of new Set(visible.flatMap(([, start, end]) => [start, end]))) {
      if (side === "x") pen.fillRect(view.across(border), 0, 0.7, view.height);
      else pen.fillRect(0, view.down(border), view.width, 0.7);
    }
  }
}
