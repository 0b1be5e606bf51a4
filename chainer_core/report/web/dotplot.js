// The dot plot as a scene for Plot. See report/panels.py.

const CROWD = 2000; // Dots of one colour, or blocks.

class DotPlot {
  /**
   * A feature is {title, spans}, with spans [low, high] for each axis.
   * `mark` is one to point out. The `features`, longest first, are told of under the pointer.
   */
  constructor(across, up, lines, mark = null, features = []) {
    Object.assign(this, { across, up, lines, mark, features, boxed: true });
    [this.x, this.y] = [across, up].map((axis) => [0, Math.max(axis.size, 1)]);
    this.kinds = [[], [], [], []]; // The lines that are forward and reverse, and then the pale ones.
    lines.repeat.forEach((pale, i) => this.kinds[2 * pale + (lines.dx[i] * lines.dy[i] < 0)].push(i));
    this.legend = [
      { text: "forward", colour: "forward" },
      { text: "reverse", colour: "reverse" },
      lines.repeat.includes(1) && { text: "other copies of a repeat", colour: "forward", opacity: 0.3 },
      lines.blocks.length && { text: "block of chains", colour: "forward", opacity: 0.2 },
      lines.leftOut && { text: "contigs left out", colour: "shade" },
      mark && { text: "chosen", colour: "mark" },
    ].filter(Boolean);
  }

  margin(width) {
    return { l: this.up.room(width) + 26, b: this.across.below(width) };
  }

  height(width) {
    return Math.min(width, 620);
  }

  axes(view) {
    return { x: this.across.ticksBelow(view), y: this.up.ticks(view.y, view.height, view.margin.l - 26) };
  }

  /** The ranges that show the mark with its surroundings, at one scale. */
  get aroundMark() {
    const ends = this.mark.spans.map((spans) => [Math.min(...spans.flat()), Math.max(...spans.flat())]);
    const span = Math.max(2000, ...ends.map(([low, high]) => 3 * (high - low)));
    const [x, y = x === undefined ? x : this.heightAt(x)] = ends.map(([low, high]) => (low <= high ? (low + high) / 2 : undefined));
    return [x, y].map((middle, side) => (middle === undefined ? [this.x, this.y][side] : [middle - span / 2, middle + span / 2]));
  }

  /** The height of the line in full colour that comes nearest to a place of the reference. */
  heightAt(at) {
    const { x, dx, y, dy, repeat } = this.lines;
    let [nearest, height] = [Infinity, undefined];
    for (let i = 0; i < x.length; i++) {
      const along = clamp((at - x[i]) / dx[i], 0, 1);
      const away = Math.round(Math.abs(x[i] + along * dx[i] - at));
      if (!repeat[i] && away < nearest) [nearest, height] = [away, y[i] + along * dy[i]];
    }
    return height;
  }

  /** Call `visit` with each of some lines that is in view, and its ends in pixels, cut to the view's sides. */
  eachVisible(view, rows, visit) {
    const { x, dx, y, dy } = this.lines;
    const [low, high] = view.x;
    for (const i of rows) {
      const from = Math.max(Math.min(x[i], x[i] + dx[i]), low);
      const to = Math.min(Math.max(x[i], x[i] + dx[i]), high);
      if (from > to) continue;
      const y0 = view.down(y[i] + ((from - x[i]) * dy[i]) / dx[i]);
      const y1 = view.down(y[i] + ((to - x[i]) * dy[i]) / dx[i]);
      if (Math.max(y0, y1) >= 0 && Math.min(y0, y1) <= view.height) {
        visit(i, view.across(from), y0, view.across(to), y1);
      }
    }
  }

  paint(pen, view) {
    if (this.lines.leftOut) this.paintLeftOut(pen, view);
    if (this.mark) this.paintMark(pen, view);
    this.across.paintBorders(pen, view, "x");
    this.up.paintBorders(pen, view, "y");
    this.paintBlocks(pen, view);
    for (const pale of [1, 0]) for (const reverse of [false, true]) this.paintLines(pen, view, pale, reverse);
  }

  /** A line shorter than it is wide is a dot. In a crowd, all dots are single pixels of an image. */
  paintLines(pen, view, pale, reverse) {
    const width = (pen.lineWidth = pale ? 1.5 : 2.4);
    const colour = (pen.fillStyle = pen.strokeStyle = reverse ? colours.reverse : colours.forward);
    pen.globalAlpha = pale ? 0.3 : 1;
    const crowd = new ImageData(view.width + 1, view.height + 1);
    const [pixels, pixel] = [new Uint32Array(crowd.data.buffer), pixelOf(colour)];
    const dots = [];
    this.eachVisible(view, this.kinds[2 * pale + reverse], (_, x0, y0, x1, y1) => {
      if (x1 - x0 + Math.abs(y1 - y0) > width) {
        pen.beginPath();
        pen.moveTo(x0, y0);
        pen.lineTo(x1, y1);
        pen.stroke();
        return;
      }
      const at = (clamp(y0, 0, view.height) | 0) * (view.width + 1) + (x0 | 0);
      if (!pixels[at] && dots.length <= CROWD) dots.push([(x0 + x1 - width) / 2, (y0 + y1 - width) / 2]);
      pixels[at] = pixel;
    });
    if (dots.length > CROWD) paintImage(pen, crowd, crowd.width, crowd.height);
    else for (const corner of dots) pen.fillRect(...corner, width, width);
  }

  paintBlocks(pen, view) {
    Object.assign(pen, { lineWidth: 8, lineCap: "round", globalAlpha: 0.2 });
    const isLong = ([x0, x1]) => Math.abs(view.across(x1) - view.across(x0)) >= 1; // Or it would be a blot.
    const isInView = ([x0, x1]) => Math.max(x0, x1) > view.x[0] && Math.min(x0, x1) < view.x[1];
    for (const [x0, x1, y0, y1] of this.lines.blocks.filter(isInView).slice(0, CROWD).filter(isLong)) {
      pen.strokeStyle = x0 < x1 === y0 < y1 ? colours.forward : colours.reverse;
      pen.beginPath();
      pen.moveTo(view.across(x0), view.down(y0));
      pen.lineTo(view.across(x1), view.down(y1));
      pen.stroke();
    }
    pen.lineCap = "butt";
  }

  paintLeftOut(pen, view) {
    pen.fillStyle = colours.shade;
    pen.fillRect(0, 0, view.width, view.down(this.up.size - this.lines.leftOut));
  }

  paintMark(pen, { across, down, width, height }) {
    pen.fillStyle = colours.mark;
    const [xSpans, ySpans] = this.mark.spans;
    for (const [low, high] of xSpans) pen.fillRect(across(low) - 1, 0, across(high) - across(low) + 2, height);
    for (const [low, high] of ySpans) pen.fillRect(0, down(high) - 1, width, down(low) - down(high) + 2);
  }

  /** The chosen feature if the pointer is on it, or else the shortest that it is on. */
  featureAt(left, top, view) {
    const covers = (spans, pixel, at) => !spans.length || spans.some(([low, high]) =>
      Math.min(pixel(low), pixel(high)) - NEAR <= at && at <= Math.max(pixel(low), pixel(high)) + NEAR);
    const isUnder = ({ spans }) => covers(spans[0], view.across, left) && covers(spans[1], view.down, top);
    return this.mark && isUnder(this.mark) ? this.mark : this.features.findLast(isUnder);
  }

  describeLine(left, top, view) {
    const { x, dx, y, dy, repeat, identity } = this.lines;
    let [found, nearest] = [-1, NEAR];
    const [low, high] = [left - NEAR, left + NEAR].map(view.xAt);
    const near = [];
    for (let i = 0; i < x.length; i++) if (x[i] + Math.max(dx[i], 0) >= low && x[i] + Math.min(dx[i], 0) <= high) near.push(i);
    this.eachVisible(view, near, (i, x0, y0, x1, y1) => {
      const [w, h] = [x1 - x0, y1 - y0];
      const along = clamp(((left - x0) * w + (top - y0) * h) / (w * w + h * h), 0, 1) || 0;
      const distance = Math.hypot(x0 + along * w - left, y0 + along * h - top) + 2 * repeat[i];
      if (distance < nearest) [found, nearest] = [i, distance];
    });
    if (found < 0) return null;
    const sides = [[this.across, x[found], dx[found]], [this.up, y[found], dy[found]]];
    const [first, second] = sides.map(
      ([axis, at, size]) => size < 0 !== Boolean(axis.flipped[axis.recordAt(at + size / 2)]));
    const facts = [
      `${identity ? "Alignment" : "Chain"} of ${length(Math.abs(dx[found]))}`,
      first === second ? "same strand" : "opposite strands",
    ];
    if (identity) facts.push(`${percent(identity[found])} identity`);
    return [facts.join(", "), ...sides.map(([axis, at, size]) => axis.describe(at, at + size))];
  }

  describe(left, top, view) {
    const [line, feature] = [this.describeLine(left, top, view), this.featureAt(left, top, view)];
    if (!feature || !(line || feature === this.mark)) return line;
    return [...this.told(feature), ...(line ? ["", ...line] : [])];
  }

  /** A feature's own ends, in words. */
  told({ title, spans }) {
    const sides = [this.across, this.up].flatMap((axis, side) => spans[side].map((span) => axis.describe(...span)));
    return [title, ...sides];
  }
}
