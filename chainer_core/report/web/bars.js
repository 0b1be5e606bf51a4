// Counts as stacked bars, a scene for Plot. See report/bars.py.

class Bars extends Rows {
  /** `counts` has a row for each name, and a column for each of the `kinds`. `pick` gets those of a click. */
  constructor({ names, kinds, shades, counts, title }, pick) {
    super(names, null, 26);
    Object.assign(this, { kinds, shades, counts, title, pick, least: [5, 3] });
    this.x = [0, Math.max(1, ...counts.map((row) => row.reduce((a, b) => a + b, 0)))];
    this.legend = kinds.map((text, i) => ({ text, colour: shades[i] }));
  }

  axes(view) {
    return { x: { ticks: roundTicks(...view.x, view.width), title: this.title }, y: this.nameTicks(view) };
  }

  /** A row's bars that are not empty, as [kind, left, right]. */
  barsOf(row, view) {
    let total = 0;
    const bars = this.counts[row].map((number, kind) => [kind, view.across(total), view.across((total += number))]);
    return bars.filter(([kind]) => this.counts[row][kind]);
  }

  paint(pen, view) {
    const height = view.down(1) - view.down(0);
    const margin = height > 4 ? 0.12 * height : 0;
    for (let row = Math.floor(view.y[0]); row < Math.min(view.y[1], this.names.length); row++) {
      for (const [kind, left, right] of this.barsOf(row, view)) {
        pen.fillStyle = colours[this.shades[kind]];
        pen.fillRect(left, view.down(row) + margin, right - left, height - 2 * margin);
      }
    }
  }

  /** The row at a pixel, and the kind of the bar that is nearest, if one is near. */
  barAt(left, top, view) {
    const row = this.rowAt(top, view);
    const away = ([, from, to]) => Math.max(from - left, left - to, 0);
    const [bar] = this.barsOf(row, view).filter((each) => away(each) <= NEAR).sort((a, b) => away(a) - away(b));
    return [row, bar?.[0]];
  }

  describe(left, top, view) {
    const [row, under] = this.barAt(left, top, view);
    const line = (number, kind) => (number ? `${this.kinds[kind]}: ${count(number)}${kind === under ? " ◂" : ""}` : []);
    return [this.names[row], ...this.counts[row].flatMap(line)];
  }

  choose(left, top, view) {
    const [row, kind] = this.barAt(left, top, view);
    if (kind !== undefined) this.pick(this.names[row], this.kinds[kind], row);
  }
}
