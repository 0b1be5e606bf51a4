// Blocks across all genomes as a scene for Plot. See report/ribbons.py.

const BAR = 4; // Half the height of a genome's bar, in pixels.
const MOST_RIBBONS = 2000; // In one view. The longest come first.

class Ribbons extends Rows {
  /** blocks[g] has a `name`, and each block's `from` and `to` on genome g's axis: equal if it lacks it. */
  constructor(genomes, blocks) {
    super(blocks.map((row) => row.name), null, 110);
    Object.assign(this, { genomes, blocks, x: [0, Math.max(1, ...genomes.map((axis) => axis.size))] });
    this.y = [0.3, genomes.length - 0.3];
    this.legend = [
      { text: "same direction", colour: "forward", opacity: 0.35 },
      { text: "inverted", colour: "reverse", opacity: 0.6 },
      { text: "in a block", colour: "bar" },
      { text: "in no block", colour: "border" },
    ];
  }

  axes(view) {
    return { x: { ticks: coordinateTicks(...view.x, view.width) }, y: this.nameTicks(view) };
  }

  /** Call `visit` with each block in view that genomes g and g + 1 have, and its corners. */
  eachRibbon(g, view, visit) {
    const [upper, lower] = [this.blocks[g], this.blocks[g + 1]];
    for (let i = 0; i < upper.from.length; i++) {
      if (upper.from[i] === upper.to[i] || lower.from[i] === lower.to[i]) continue;
      const corners = [upper.from[i], upper.to[i], lower.from[i], lower.to[i]].map(view.across);
      if (Math.max(...corners) >= 0 && Math.min(...corners) <= view.width) visit(i, corners);
    }
  }

  paint(pen, view) {
    for (let g = 0; g + 1 < this.genomes.length; g++) {
      const [top, bottom] = [view.down(g + 0.5) + BAR, view.down(g + 1.5) - BAR];
      const middle = (top + bottom) / 2;
      let left = MOST_RIBBONS / (this.genomes.length - 1);
      pen.lineWidth = 0.7;
      this.eachRibbon(g, view, (_, [a0, a1, b0, b1]) => {
        if (left-- <= 0) return;
        const inverted = a0 < a1 !== b0 < b1;
        pen.fillStyle = pen.strokeStyle = inverted ? colours.reverse : colours.forward;
        pen.globalAlpha = inverted ? 0.6 : 0.35;
        pen.beginPath();
        pen.moveTo(a0, top);
        pen.bezierCurveTo(a0, middle, b0, middle, b0, bottom);
        pen.lineTo(b1, bottom);
        pen.bezierCurveTo(b1, middle, a1, middle, a1, top);
        pen.fill();
        if (Math.abs(a1 - a0) < 3) pen.stroke(); // Or it would hardly show.
      });
    }
    pen.globalAlpha = 1;
    this.genomes.forEach((axis, g) => this.paintBar(pen, view, axis, g));
  }

  paintBar(pen, view, axis, g) {
    const top = view.down(g + 0.5) - BAR;
    const fill = (from, to) => pen.fillRect(view.across(from), top, view.across(to) - view.across(from), 2 * BAR);
    pen.fillStyle = colours.border;
    fill(0, axis.size);
    pen.fillStyle = colours.bar;
    this.blocks[g].from.forEach((from, i) => fill(from, this.blocks[g].to[i]));
    if (axis.records.length === 1) return;
    Object.assign(pen, { textAlign: "center", lineWidth: 3, strokeStyle: `${colours.paper}cc` });
    for (const [record, start, end] of axis.visible(view.x, view.width, 4)) {
      const [left, right] = [start, end].map(view.across);
      pen.fillStyle = colours.paper;
      for (const border of [left, right]) pen.fillRect(border - 0.75, top, 1.5, 2 * BAR);
      const name = [axis.records[record], axis.labels[record]].find((each) => widthOf(each) <= right - left);
      if (!name) continue;
      pen.fillStyle = colours.ink;
      pen.strokeText(name, (left + right) / 2, top - 7);
      pen.fillText(name, (left + right) / 2, top - 7);
    }
  }

  describe(left, top, view) {
    const row = view.yAt(top) - 0.5;
    const g = clamp(Math.floor(row), 0, this.genomes.length - 2);
    // The curve's height is nearly linear in its parameter, and its side a smooth step.
    const t = clamp(row - g, 0, 1);
    const share = t * t * (3 - 2 * t);
    let [found, narrowest] = [-1, Infinity];
    this.eachRibbon(g, view, (i, [a0, a1, b0, b1]) => {
      const sides = [a0 + share * (b0 - a0), a1 + share * (b1 - a1)];
      const width = Math.abs(a1 - a0);
      const inside = Math.min(...sides) - 1 <= left && left <= Math.max(...sides) + 1;
      const rank = width < 1 ? view.width / width : width; // Hairlines yield to what can be seen.
      if (inside && rank < narrowest) [found, narrowest] = [i, rank];
    });
    if (found < 0) return null;
    const ends = [g, g + 1].map((each) => [this.blocks[each].from[found], this.blocks[each].to[found]]);
    const inverted = ends[0][0] < ends[0][1] !== ends[1][0] < ends[1][1];
    const title = `Block of ${length(Math.abs(ends[0][1] - ends[0][0]))}${inverted ? ", inverted" : ""}`;
    return [title, ...ends.map((each, i) => this.genomes[g + i].describe(...each))];
  }
}
