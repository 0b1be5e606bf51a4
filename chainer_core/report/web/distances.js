// The tree beside a heat map of distances, and each genome's nearest. See report/kinship.py.

class HeatMap extends Rows {
  constructor({ names, tree, ...kinship }) {
    super(names, tree, 34);
    Object.assign(this, kinship, { x: [0, names.length], least: [3, 3], fixedY: false, boxed: true });
    [this.low, this.high] = [this.lowest, this.highest].map((share) => Math.log(share + this.offset));
    this.legend = [{ text: "sites that differ (log scale)", from: rate(this.lowest), to: rate(this.highest) }];
    if (this.hasGaps) this.legend.push({ text: "no site in common", colour: "border" });
  }

  margin(width) {
    const { l } = super.margin(width);
    const spare = width - l - Math.min(this.names.length * 70, 1.25 * TALLEST);
    return { l, r: Math.max(12, spare), b: this.nameRoom + 16 };
  }

  axes(view) {
    const ticks = this.namedRows(view.x, view.width).map((row) => [row + 0.5, fitted(this.labels[row], view.margin.b - 16)]);
    return { x: { ticks, mayTurn: true }, y: this.nameTicks(view) };
  }

  /** The SNPs and sites of two rows, or of those that stand for them. Only the lower triangle is stored. */
  cell(row, column) {
    const [i, j] = [Math.floor(Math.max(row, column) / this.stride), Math.floor(Math.min(row, column) / this.stride)];
    const at = (i * (i + 1)) / 2 + j;
    return [this.snps[at], this.sites[at]];
  }

  /** From 0 to 1, as in report/kinship.py. */
  shade([snps, sites]) {
    return (Math.log(snps / sites + this.offset) - this.low) / (this.high - this.low || 1);
  }

  paint(pen, view) {
    const unrelated = pixelOf(colours.border);
    paintCells(pen, view, Math.floor, (row, column) => {
      const cell = this.cell(row, column);
      return cell[1] ? rampPixel(this.shade(cell)) : unrelated;
    });
    const [width, height] = [view.across(1) - view.across(0), view.down(1) - view.down(0)];
    if (this.stride > 1 || height < LINE - 1 || width < widthOf(count(this.mostSnps)) + 2) return;
    pen.textAlign = "center";
    for (let row = Math.floor(view.y[0]); row < Math.min(view.y[1], this.names.length); row++) {
      for (let column = Math.floor(view.x[0]); column < Math.min(view.x[1], this.names.length); column++) {
        const cell = this.cell(row, column);
        pen.fillStyle = this.shade(cell) < 0.55 ? "white" : "black";
        if (cell[1] && row !== column) pen.fillText(count(cell[0]), view.across(column + 0.5), view.down(row + 0.5));
      }
    }
  }

  describe(left, top, view) {
    const [row, column] = [this.rowAt(top, view), Math.floor(view.xAt(left))].map((at) => at - (at % this.stride));
    if (row === column) return [this.names[row]];
    const [snps, sites] = this.cell(row, column);
    const finding = sites ? `${counted(snps, "SNP")} in ${counted(sites, "site")}: ${rate(snps / sites)}` : "No site in common";
    return [finding, this.names[row], this.names[column]];
  }
}

/** Fill the section of kinship.html. */
function showKinship(kinship) {
  const scene = new HeatMap(kinship);
  const plot = new Plot(byId("distances"), scene);
  const choose = (row) => {
    scene.marked = row;
    plot.reveal(scene, scene.around(row), scene.around(row));
  };
  new Table(byId("nearest"), kinship.nearest, { choose, pageSize: 10 });
}
