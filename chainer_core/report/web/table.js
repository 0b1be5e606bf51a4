// A table that sorts and filters, and shows one page of rows at a time. See report/tables.py.

const CELLS = {
  text: (value) => value,
  word: (value) => element("span", { title: value }, value),
  count,
  length,
  percent,
  rate,
  place: ([, text]) => text,
  link: ([text, href]) => element("a", { href }, text),
};
// What the filter finds a cell by: as it is shown, and as its file has it.
const SOUGHT = {
  length: (value) => [String(value), length(value)],
  percent: (value) => [percent(value)],
  rate: (value) => [rate(value)],
  place: ([, text]) => [text],
  link: ([text]) => [text],
};
const alphabetically = new Intl.Collator("en", { numeric: true }).compare;
const plain = (text) => text.toLowerCase().replace(/(\d),(?=\d)/g, "$1");

class Table {
  /** `choose` gets a clicked row's target, which follows its cells, and the row. One with a `name` always has a filter. */
  constructor(parent, { columns, rows, total }, { choose, pageSize = 15, name = "" } = {}) {
    Object.assign(this, { parent, columns, rows: [...rows], total, choose, pageSize, name });
    this.texts = new Map();
    if (!rows.length) {
      parent.append(element("p", {}, "None."));
      return;
    }
    const button = (text, onclick) => element("button", { onclick }, text);
    this.filter = element("input", {
      type: "search", placeholder: "Filter", ariaLabel: "Filter", autocomplete: "off",
      oninput: () => this.refilter(),
    });
    this.status = element("span", { className: "note" });
    this.back = button("Previous", () => this.render(this.first - pageSize));
    this.next = button("Next", () => this.render(this.first + pageSize));
    this.lift = Object.assign(button("", () => this.restrict()), { hidden: true });
    this.pointer = Object.assign(button("", () => this.other.seek(this.filter.value)), { hidden: true });
    this.headings = columns.map(([title, kind], column) =>
      element("th", { className: kind }, button(title, () => this.sort(column))));
    this.body = element("tbody");
    this.controls = element("div", { className: "controls", hidden: rows.length <= pageSize && !name },
      this.filter, this.back, this.next, this.status, this.lift, this.pointer);
    const head = element("thead", {}, element("tr", {}, ...this.headings));
    parent.append(this.controls, element("div", { className: "scroll" }, element("table", {}, head, this.body)));
    this.refilter();
  }

  /** Two tables that part one list. Each tells of what the filter would find in the other. */
  static pair(one, other) {
    if (!one.body || !other.body) return;
    [one.other, other.other] = [other, one];
  }

  /** A row's cells, each between tabs. */
  textOf(row) {
    if (!this.texts.has(row)) {
      const cells = this.columns.flatMap(([, kind], i) => (row[i] === null ? [] : SOUGHT[kind]?.(row[i]) ?? row[i]));
      this.texts.set(row, plain(`\t${cells.join("\t")}\t`));
    }
    return this.texts.get(row);
  }

  /** The rows that have all words. Those in which a word is a whole cell come first, the leftmost best. */
  matching(query) {
    const words = plain(query).split(/\s+/).filter(Boolean);
    if (!words.length) return this.rows;
    const found = this.rows.filter((row) => words.every((word) => this.textOf(row).includes(word)));
    const rank = (row) => Math.min(...words.map((word) => this.textOf(row).indexOf(`\t${word}\t`) >>> 0));
    return found.map((row) => [rank(row), row]).sort((a, b) => a[0] - b[0]).map(([, row]) => row);
  }

  refilter() {
    this.shown = this.matching(this.filter.value).filter(this.test ?? (() => true));
    const elsewhere = this.other && this.filter.value.trim() ? this.other.matching(this.filter.value).length : 0;
    this.pointer.hidden = !elsewhere;
    this.pointer.textContent = elsewhere ? `Show ${count(elsewhere)} among the ${this.other.name}` : "";
    this.render(0);
  }

  seek(query) {
    this.filter.value = query;
    this.refilter();
    this.parent.scrollIntoView({ block: "nearest" });
  }

  /** Show only the rows that pass a test, or without one all again. */
  restrict(label, test) {
    this.test = test;
    Object.assign(this.lift, { hidden: !test, textContent: test ? `Only ${label} ×` : "" });
    this.controls.hidden = false;
    this.refilter();
  }

  rowOf(row) {
    const cells = this.columns.map(([, kind], i) =>
      element("td", { className: kind }, row[i] === null ? "–" : CELLS[kind](row[i])));
    const target = row[this.columns.length] ?? null;
    if (!this.choose || target === null) return element("tr", {}, ...cells);
    const line = element("tr", { tabIndex: 0, className: row === this.chosen ? "chosen" : "" }, ...cells);
    line.onclick = () => {
      this.body.querySelector(".chosen")?.classList.remove("chosen");
      line.classList.add("chosen");
      this.chosen = row;
      this.choose(target, row);
    };
    line.onkeydown = (event) => event.key === "Enter" && line.click();
    return line;
  }

  render(first) {
    const { shown, rows, total } = this;
    const last = Math.min((this.first = first) + this.pageSize, shown.length);
    this.body.replaceChildren(...shown.slice(first, last).map((row) => this.rowOf(row)));
    [this.back.disabled, this.next.disabled] = [first === 0, last === shown.length];
    const part = last ? `${count(first + 1)}–${count(last)} of ${count(shown.length)}` : `None of ${count(rows.length)} matches`;
    this.status.textContent = part + (total > rows.length ? `; the file has all ${count(total)}` : "");
  }

  sort(column) {
    const sign = this.headings[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const heading of this.headings) heading.removeAttribute("aria-sort");
    this.headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = (row) => (Array.isArray(row[column]) ? row[column][0] : row[column]);
    this.rows.sort((one, other) => {
      const [a, b] = [key(one), key(other)];
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (typeof a === "number" ? a - b : alphabetically(a, b));
    });
    this.refilter();
  }
}
