// The letters of one block of the alignment, as a scene for Plot. See report/letters.py.

const [DOT, GAP] = [46, 45]; // A letter like the consensus, and a gap.
const LETTER = 11; // Pixels that a column takes at first.
const BASES = { A: "green", C: "forward", G: "yellow", T: "reverse" };
const bytesOf = (text) => new TextEncoder().encode(text);

/** A row of MAF, given its words between `s` and the letters. */
function rowOf(head, letters) {
  const [source, start, size, strand, total] = head.trim().split(/ +/);
  const record = source.slice(source.indexOf(".") + 1).replace(/(%[0-9A-F]{2})+/g, decodeURIComponent);
  return { record, strand, letters, start: Number(start), size: Number(size), total: Number(total) };
}

/** A block's first columns, as the page holds them. */
function storedBlock({ consensus, heads, rows }) {
  const usual = bytesOf(consensus);
  const restored = (text) => bytesOf(text).map((letter, column) => (letter === DOT ? usual[column] : letter));
  return { consensus: usual, rows: rows.map((text, i) => rowOf(heads[i], restored(text))) };
}

/** A whole block, from its bytes in alignment.maf. */
async function readBlock(file, [from, to]) {
  const bytes = new Uint8Array(await file.slice(from, to).arrayBuffer());
  const rows = [];
  for (let start = 0, end; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(10, start);
    if (end < 0 || bytes[start] !== 115) throw new RangeError("no row of MAF");
    const last = bytes.lastIndexOf(32, end);
    const letters = bytes.subarray(last + 1, end).map((letter) => (letter > 96 ? letter - 32 : letter));
    rows.push(rowOf(new TextDecoder().decode(bytes.subarray(start + 1, last)), letters));
  }
  const kinds = bytesOf("ACGT-");
  const tallies = new Uint32Array(256);
  const consensus = rows[0].letters.map((_, column) => {
    for (const kind of kinds) tallies[kind] = 0;
    for (const row of rows) tallies[row.letters[column]]++;
    return kinds.reduce((best, kind) => (tallies[kind] > tallies[best] ? kind : best));
  });
  return { consensus, rows };
}

class Letters extends Rows {
  constructor(names, { consensus, rows }) {
    super(names, null, 16);
    Object.assign(this, { consensus, rows, x: [0, consensus.length], least: [10, 3], boxed: true, at: -1 });
    this.legend = [
      { text: "like the consensus", colour: "shade" },
      ...Object.entries(BASES).map(([text, colour]) => ({ text, colour })),
      { text: "gap or other letter", colour: "quiet" },
    ];
  }

  /** The columns that can be read in a plot of this width, from some column on. */
  readable(width, column = 0) {
    return [column, column + Math.floor((width - this.margin(width).l - 12) / LETTER)];
  }

  /** The next column after or before one in which the rows differ, or -1. */
  difference(column, step) {
    for (let at = column + step; at >= 0 && at < this.consensus.length; at += step) {
      if (this.rows.some((row) => row.letters[at] !== this.consensus[at])) return at;
    }
    return -1;
  }

  axes(view) {
    const ticks = roundTicks(view.x[0] - 0.5, view.x[1] - 0.5, view.width).map(([at, text]) => [at + 0.5, text]);
    return { x: { ticks, title: "Column of the block" }, y: this.nameTicks(view) };
  }

  paint(pen, view) {
    const pixels = new Uint32Array(256).fill(pixelOf(colours.quiet, 0.6));
    for (const [base, colour] of Object.entries(BASES)) pixels[base.charCodeAt(0)] = pixelOf(colours[colour], 0.75);
    const usual = pixelOf(colours.shade);
    // Where a pixel has many columns, it shows their first difference.
    const step = Math.ceil((view.x[1] - view.x[0]) / view.width);
    paintCells(pen, view, (at) => Math.floor(at / step), (row, part) => {
      const { letters } = this.rows[row];
      const end = Math.min((part + 1) * step, letters.length);
      for (let at = part * step; at < end; at++) if (letters[at] !== this.consensus[at]) return pixels[letters[at]];
      return letters[part * step] === GAP ? 0 : usual;
    });
    pen.fillStyle = colours.mark;
    if (this.at >= 0) pen.fillRect(view.across(this.at), 0, view.across(1) - view.across(0), view.height);
    if (view.across(1) - view.across(0) < 7 || view.down(1) - view.down(0) < 9) return;
    Object.assign(pen, { fillStyle: colours.ink, textAlign: "center" });
    for (let row = Math.floor(view.y[0]); row < Math.min(view.y[1], this.rows.length); row++) {
      for (let at = Math.floor(view.x[0]); at < Math.min(view.x[1], this.consensus.length); at++) {
        pen.fillText(String.fromCharCode(this.rows[row].letters[at]), view.across(at + 0.5), view.down(row + 0.5) + 1);
      }
    }
  }

  describe(left, top, view) {
    const [row, column] = [this.rowAt(top, view), Math.floor(view.xAt(left))];
    const { record, strand, letters, start, total } = this.rows[row];
    const title = `Column ${count(column)}: ${String.fromCharCode(letters[column])} in ${this.names[row]}`;
    if (letters[column] === GAP) return [title];
    const at = letters.subarray(0, column).reduce((sum, letter) => sum + (letter !== GAP), start);
    return [title, strand === "+" ? `${record}: ${count(at)}` : `${record}: ${count(total - 1 - at)}, on the reverse strand`];
  }
}
