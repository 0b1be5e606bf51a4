// A cluster's isoforms as a scene for Plot, a row for each. See report/isoforms.py.

const SHORT_INTRON = 100; // Bases that a stretch without exons takes when introns are shortened.
const EXON = 6; // Half an exon's height, in pixels.

class Isoforms {
  /** `marked` is the number of an isoform to point out. */
  constructor(record, isoforms, shorten, marked) {
    Object.assign(this, { record, fixedY: true, downward: true });
    this.rows = isoforms.map(([number, support, strand, exons, alternatives]) => {
      const label = `isoform ${number} (${counted(support, "cDNA")})`;
      return { label, strand, exons, alternatives, isMarked: number === marked };
    });
    const exons = this.rows.flatMap((row) => row.exons).sort((a, b) => a[0] - b[0]);
    // From each cut's coordinate on, so many bases have been left out of the axis.
    this.cuts = [[0, 0]];
    let reach = exons[0][0];
    for (const [start, end] of exons) {
      const extra = start - reach - SHORT_INTRON;
      if (shorten && extra > 0) this.cuts.push([start, this.cuts.at(-1)[1] + extra]);
      reach = Math.max(reach, end);
    }
    const [low, high] = [exons[0][0], this.place(reach)];
    this.x = [low - 0.03 * (high - low), high + 0.03 * (high - low)];
    this.y = [0, isoforms.length];
    this.legend = [{ text: "exon", colour: "forward" }, { text: "spliced out of other isoforms", colour: "reverse" }];
  }

  /** Where a coordinate within an exon lies on the axis. */
  place(coordinate) {
    return coordinate - this.cuts.findLast(([from]) => from <= coordinate)[1];
  }

  /** On a phone, the isoforms have all the width, and their labels stand above them. */
  margin(width) {
    this.isNarrow = width < NARROW;
    return { l: this.isNarrow ? 12 : roomFor(this.rows.map((row) => row.label), width) + 12, b: 42 };
  }

  height() {
    return (this.isNarrow ? 34 : 22) * this.rows.length;
  }

  levelOf(row) {
    return row + (this.isNarrow ? 0.7 : 0.5);
  }

  beside(view) {
    return this.isNarrow ? this.rows.map((row, i) => label(row.label, 0, view.down(i + 0.25), "start")) : [];
  }

  /** With short introns: the exons' ends that have room, and round coordinates between them. */
  shortenedTicks(view) {
    const exons = this.rows.flatMap((row) => row.exons);
    const isInView = (at) => this.place(at) >= view.x[0] && this.place(at) <= view.x[1];
    const step = stepFor(view.x[1] - view.x[0], Math.max(2.5, view.width / 90));
    const round = exons.flatMap(([start, end]) => {
      const shift = start - this.place(start);
      const [low, high] = [Math.max(start, view.x[0] + shift), Math.min(end, view.x[1] + shift)];
      return Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, i) => (Math.ceil(low / step) + i) * step);
    });
    const ticks = [];
    for (const at of [...exons.flat().sort((a, b) => a - b), ...round].filter(isInView)) {
      const isApart = ([other]) => Math.abs(view.across(other) - view.across(this.place(at))) > widthOf(count(at)) + 14;
      if (ticks.every(isApart)) ticks.push([this.place(at), count(at)]);
    }
    return ticks;
  }

  axes(view) {
    const isCut = this.cuts.length > 1;
    const ticks = isCut ? this.shortenedTicks(view) : coordinateTicks(...view.x, view.width);
    const names = this.isNarrow ? [] : this.rows.map((row, i) => [this.levelOf(i), row.label]);
    return { x: { ticks, title: this.record + (isCut ? " (introns not to scale)" : "") }, y: { ticks: names } };
  }

  pixels([start, end], view) {
    return [start, end].map((at) => view.across(this.place(at)));
  }

  paint(pen, view) {
    this.rows.forEach(({ strand, exons, alternatives, isMarked }, i) => {
      const level = view.down(this.levelOf(i));
      pen.fillStyle = colours.mark;
      if (isMarked) pen.fillRect(0, view.down(i), view.width, view.down(1));
      const box = (stretch, half) => {
        const [left, right] = this.pixels(stretch, view);
        pen.fillRect(left, level - half, Math.max(right - left, 1.5), 2 * half);
      };
      const whole = [exons[0][0], exons.at(-1)[1]];
      pen.fillStyle = colours.bar;
      box(whole, 0.5);
      if (strand !== ".") {
        const [end, sign] = strand === "+" ? [1, 1] : [0, -1];
        const base = this.pixels(whole, view)[end] + 3 * sign;
        pen.fill(new Path2D(`M${base} ${level - 4}v8l${7 * sign} -4z`));
      }
      pen.fillStyle = colours.forward;
      for (const exon of exons) box(exon, EXON);
      pen.fillStyle = colours.reverse;
      for (const stretch of alternatives) box(stretch, EXON);
    });
  }

  describe(left, top, view) {
    const row = this.rows[Math.floor(view.yAt(top))];
    const isUnder = (stretch) => {
      const [from, to] = this.pixels(stretch, view);
      return from - 2 <= left && left <= to + 2;
    };
    const introns = row.exons.slice(1).map(([start], i) => [row.exons[i][1], start]);
    const [kind, parts] = row.exons.some(isUnder) ? ["Exon", row.exons] : ["Intron", introns];
    const i = parts.findIndex(isUnder);
    if (i < 0) return null;
    const [start, end] = parts[i];
    return [
      `${kind} ${row.strand === "-" ? parts.length - i : i + 1} of ${parts.length}, ${length(end - start)}`,
      `${this.record}: ${count(start)}–${count(end)}`,
      ...row.alternatives.filter(isUnder).map(([from, to, event]) => `${event}, ${length(to - from)}`),
    ];
  }
}
