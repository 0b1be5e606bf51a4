// What scenes with a row for each genome share: the names, and the tree beside them.

const TALLEST = 780; // Pixels. More rows get thinner, and are named as the reader zooms in.

class Rows {
  /** `tree` is as report/tree.py lays it out, with row i's leaf at i + 0.5. */
  constructor(names, tree, rowHeight) {
    Object.assign(this, { names, tree, rowHeight, downward: true, y: [0, names.length], marked: -1 });
    this.fixedY = names.length * LINE <= TALLEST;
    this.longest = roomFor(names, Infinity);
  }

  margin(width) {
    this.labels = this.longest <= 0.26 * width || this.names.length < 2 ? this.names : (this.short ??= distinctive(this.names));
    this.nameRoom = Math.min(this.labels === this.names ? this.longest : roomFor(this.labels, Infinity), 0.26 * width);
    this.treeRoom = this.tree ? Math.min(0.17 * width, 220) : 0;
    return { l: this.treeRoom + this.nameRoom + 12, b: 42 };
  }

  height() {
    return Math.min(this.names.length * this.rowHeight, TALLEST);
  }

  rowAt(top, view) {
    return clamp(Math.floor(view.yAt(top)), 0, this.names.length - 1);
  }

  /** The rows in view, or as many of them as can be named along so many pixels. */
  namedRows([low, high], pixels) {
    const step = Math.ceil(((LINE - 1) * (high - low)) / pixels);
    const phase = Math.max(this.marked, 0) % step;
    const rows = [];
    for (let row = Math.floor(low); row < Math.min(high, this.names.length); row++) {
      if (row % step === phase && row + 0.5 >= low && row + 0.5 <= high) rows.push(row);
    }
    return rows;
  }

  nameTicks(view) {
    const rows = this.namedRows(view.y, view.height);
    return { ticks: rows.map((row) => [row + 0.5, fitted(this.labels[row], this.nameRoom)]) };
  }

  /** The rows around one, so few that each is named. */
  around(row) {
    const half = TALLEST / (LINE + 3) / 2;
    return [row - half, row + half];
  }

  beside(view) {
    const { margin, down, height } = view;
    const inside = (at) => clamp(down(at), 0, height);
    const parts = [];
    if (this.marked >= 0) {
      const [top, bottom] = [inside(this.marked), inside(this.marked + 1)];
      parts.push(shape("rect", { x: -margin.l, y: top, width: margin.l, height: bottom - top, fill: colours.mark }));
    }
    if (!this.tree) return parts;
    const across = (depth) => (2 - margin.l + (depth / this.tree.depth) * (this.treeRoom - 2)).toFixed(1);
    const inView = this.tree.lines.filter(([, , y0, y1]) => Math.max(y0, y1) >= view.y[0] && Math.min(y0, y1) <= view.y[1]);
    const d = inView.map(([x0, x1, y0, y1]) => `M${across(x0)} ${inside(y0).toFixed(1)}L${across(x1)} ${inside(y1).toFixed(1)}`);
    const isCrowded = height < 3 * (view.y[1] - view.y[0]);
    const leaders = this.namedRows(view.y, height).map((row) => {
      const end = -9 - widthOf(fitted(this.labels[row], this.nameRoom));
      return `M${across(this.tree.tips[row])} ${down(row + 0.5)}H${end}`;
    });
    return [
      ...parts,
      shape("path", { d: leaders.join(""), stroke: colours.border, "stroke-dasharray": "1 2" }),
      shape("path", { class: "tree", d: d.join(""), stroke: colours.ink, "stroke-width": isCrowded ? 0.5 : 1, "stroke-linecap": "square" }),
      strokes(`M${across(0)} ${height + 8}H${across(this.tree.scale)}`),
      label(`${this.tree.scale}${margin.l > 170 ? " substitutions a site" : ""}`, Number(across(0)), height + 18, "start"),
    ];
  }
}
