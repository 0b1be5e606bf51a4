// Identity along the reference as a scene for Plot, a track for each genome. See report/identity.py.

const TRACK = 0.8; // The share of a genome's row that its track fills.

class IdentityTracks extends Rows {
  /** A few genomes' identity is a height. With `inColour`, that of many is a colour. */
  constructor(reference, { names, tree, ...profile }) {
    super(names, tree, profile.inColour ? 16 : 110);
    Object.assign(this, profile, { reference, x: [0, Math.max(reference.size, 1)], least: [4 * profile.window, 3] });
    const scale = this.inColour ? { text: "identity", from: "100%", to: rate(this.floor) } : { text: "identity", colour: "track" };
    this.legend = [scale, { text: "little or nothing aligns", colour: "border" }];
  }

  margin(width) {
    return { l: Math.max(super.margin(width).l, 44), b: this.reference.below(width) };
  }

  axes(view) {
    const { ticks } = this.nameTicks(view);
    const scaled = this.inColour ? [] : this.names.keys();
    const scales = [...scaled].flatMap((g) => [[g + 1 - TRACK, "100%"], [g + 1, rate(this.floor)]]);
    return { x: this.reference.ticksBelow(view), y: { ticks: [...ticks, ...scales] } };
  }

  /** The bases of a drawn window: so many stored ones that it is a pixel or two wide. */
  widthIn(view) {
    const windows = (view.x[1] - view.x[0]) / view.width / this.window;
    return this.window * 2 ** Math.max(0, Math.ceil(Math.log2(windows)));
  }

  /** Row g's identity in a window, or null if too little of it aligns. */
  identityOf(g, start, width) {
    let [columns, differences] = [0, 0];
    for (let i = start / this.window; i < Math.min((start + width) / this.window, this.columns[g].length); i++) {
      columns += this.columns[g][i];
      differences += this.differences[g][i];
    }
    return columns > this.leastAligned * Math.min(width, this.reference.size - start) ? 1 - differences / columns : null;
  }

  paint(pen, view) {
    const width = this.widthIn(view);
    if (this.inColour) {
      const unaligned = pixelOf(colours.border);
      paintCells(pen, view, (at) => Math.floor(at / width), (g, window) => {
        const identity = this.identityOf(g, window * width, width);
        return identity === null ? unaligned : rampPixel((1 - identity) / (1 - this.floor));
      });
    } else {
      for (const g of this.names.keys()) this.paintTrack(pen, view, g, width);
    }
    this.reference.paintBorders(pen, view, "x");
  }

  paintTrack(pen, view, g, width) {
    const pixels = view.across(width) - view.across(0);
    const [top, bottom] = [view.down(g + 1 - TRACK), view.down(g + 1)];
    const [aligned, unaligned] = [new Path2D(), new Path2D()];
    for (let start = Math.floor(view.x[0] / width) * width; start < view.x[1]; start += width) {
      const identity = this.identityOf(g, start, width);
      const share = Math.max(((identity ?? 1) - this.floor) / (1 - this.floor), 0.02);
      (identity === null ? unaligned : aligned).rect(view.across(start), bottom, pixels, share * (top - bottom));
    }
    pen.fillStyle = colours.track;
    pen.fill(aligned);
    pen.fillStyle = colours.border;
    pen.fill(unaligned);
    pen.fillRect(0, top, view.width, 0.7);
  }

  describe(left, top, view) {
    const [g, width] = [this.rowAt(top, view), this.widthIn(view)];
    const start = Math.floor(view.xAt(left) / width) * width;
    const identity = this.identityOf(g, start, width);
    const finding = identity === null ? "little or nothing aligns" : `${percent(identity)} identity`;
    return [`${this.names[g]}: ${finding}`, this.reference.describe(start, start + width)];
  }
}
