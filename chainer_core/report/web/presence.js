// Which blocks each genome has, and how core and pangenome grow. See report/pangenome.py.

class Presence extends Rows {
  /** `bases[row][block]`, with the blocks from left to right. `pick` gets a clicked block. */
  constructor({ names, tree, ...blocks }, pick) {
    super(names, tree, 24);
    Object.assign(this, blocks, { pick, x: [0, Math.max(blocks.borders.at(-1), 1)], least: [20, 3], chosen: -1, boxed: true });
    this.legend = [
      { text: "in all genomes", colour: "forward" },
      { text: "in some", colour: "track" },
      { text: "in one", colour: "reverse" },
      { text: "paler: has only a part", colour: "forward", opacity: 0.4 },
    ];
  }

  axes(view) {
    return { x: { ticks: coordinateTicks(...view.x, view.width), title: "Blocks, the most common first" }, y: this.nameTicks(view) };
  }

  sizeOf(block) {
    return this.borders[block + 1] - this.borders[block];
  }

  paint(pen, view) {
    const shades = [colours.reverse, colours.track, colours.forward].map((colour) =>
      Array.from({ length: 11 }, (_, tenths) => pixelOf(colour, 0.3 + 0.07 * tenths)));
    paintCells(pen, view, (at) => intervalAt(this.borders, at), (row, block) => {
      const [bases, depth] = [this.bases[row][block], this.depths[block]];
      return bases && shades[(depth > 1) + (depth === this.names.length)][Math.round((10 * bases) / this.sizeOf(block))];
    });
    pen.fillStyle = colours.paper;
    for (let block = intervalAt(this.borders, view.x[0]); this.borders[block] < view.x[1]; block++) {
      const left = view.across(this.borders[block]);
      if (view.across(this.borders[block + 1]) - left > 4) pen.fillRect(left, 0, 0.5, view.height);
    }
    if (view.down(1) - view.down(0) > 6) for (const row of this.names.keys()) pen.fillRect(0, view.down(row), view.width, 1);
    if (this.chosen < 0) return;
    const [left, right] = [this.chosen, this.chosen + 1].map((border) => view.across(this.borders[border]));
    Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 2 });
    pen.strokeRect(left, 1, right - left, view.height - 2);
  }

  describe(left, top, view) {
    const [row, block] = [this.rowAt(top, view), intervalAt(this.borders, view.xAt(left))];
    const bases = this.bases[row][block];
    return [
      `Block ${this.numbers[block]}: ${counted(this.sizeOf(block), "column")}, in ${count(this.depths[block])} of ${count(this.names.length)} genomes`,
      `${this.names[row]} ${bases ? `has ${counted(bases, "base")} of it` : "lacks it"}`,
    ];
  }

  choose(left, top, view) {
    this.pick(intervalAt(this.borders, view.xAt(left)));
  }
}

class Growth {
  /** The mean sizes of 1, 2, ... genomes. */
  constructor({ pangenome, core }) {
    Object.assign(this, { pangenome, core, x: [0.8, core.length + 0.2], y: [0, 1.05 * pangenome.at(-1)], least: [2, 20], boxed: true });
    this.legend = [{ text: "pangenome", colour: "reverse" }, { text: "core", colour: "forward" }];
  }

  margin() {
    return { l: 80, b: 42 };
  }

  height(width) {
    return Math.min(width, 320);
  }

  axes(view) {
    return {
      x: { ticks: roundTicks(...view.x, view.width, 36), title: "Genomes" },
      y: { ticks: coordinateTicks(...view.y, 1.5 * view.height), title: "Columns" },
    };
  }

  paint(pen, view) {
    for (const [sizes, colour] of [[this.pangenome, colours.reverse], [this.core, colours.forward]]) {
      Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 });
      const points = sizes.map((size, i) => [view.across(i + 1), view.down(size)]);
      pen.stroke(new Path2D(`M${points.join("L")}`));
      if (view.across(1) - view.across(0) > 8) for (const [x, y] of points) pen.fillRect(x - 2.5, y - 2.5, 5, 5);
    }
  }

  describe(left, top, view) {
    const i = clamp(Math.round(view.xAt(left)), 1, this.core.length) - 1;
    return [counted(i + 1, "genome"), `pangenome: ${counted(this.pangenome[i], "column")}`, `core: ${counted(this.core[i], "column")}`];
  }
}
