// The mouse and fingers on a plot. One finger that moves up or down is left to scroll the page.

const SLACK = 6; // Pixels that a click or a tap may move.

class Gestures {
  constructor(plot, area) {
    Object.assign(this, { plot, area, pointers: new Map() });
    this.box = area.appendChild(element("div", { className: "box", hidden: true }));
    area.onpointerdown = (event) => this.press(event);
    area.onpointermove = (event) => this.move(event);
    area.onpointerup = (event) => this.release(event);
    area.onpointercancel = () => this.end();
    area.onpointerleave = (event) => event.pointerType !== "touch" && showTooltip();
    area.ondblclick = () => plot.reset();
  }

  pointOf(event) {
    const { left, top } = this.area.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** The middle of the pointers that are down, and how far they are apart. */
  get grip() {
    const [a, b = a] = this.pointers.values();
    return { middle: a.map((at, i) => (at + b[i]) / 2), spread: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
  }

  press(event) {
    if (event.button) return;
    this.area.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.pointOf(event));
    const pans = this.plot.pans || event.shiftKey || event.pointerType === "touch";
    this.start = { ...this.grip, view: this.plot.view, pans, hasMoved: this.pointers.size > 1 };
  }

  move(event) {
    if (!this.pointers.has(event.pointerId)) return event.pointerType !== "touch" && this.describe(event);
    this.pointers.set(event.pointerId, this.pointOf(event));
    const { start, grip } = this;
    start.hasMoved ||= grip.middle.some((at, i) => Math.abs(at - start.middle[i]) > SLACK);
    if (!start.hasMoved) return;
    if (start.pans) return this.plot.carry(start.view, start.middle, grip.middle, start.spread / grip.spread);
    const [[left, right], [top, bottom]] = this.dragged;
    const sides = { left, top, width: right - left, height: bottom - top };
    for (const [side, pixels] of Object.entries(sides)) this.box.style[side] = `${pixels}px`;
    this.box.hidden = false;
  }

  /** The box's pixels across and down. A drag along one axis takes all of the other. */
  get dragged() {
    const { view, scene } = this.plot;
    return [view.width, view.height].map((size, side) => {
      const ends = [this.start.middle[side], clamp(this.grip.middle[side], 0, size)].sort((a, b) => a - b);
      return ends[1] - ends[0] <= SLACK || (side && scene.fixedY) ? [0, size] : ends;
    });
  }

  release(event) {
    if (!this.pointers.has(event.pointerId)) return;
    const { view, scene } = this.plot;
    if (!this.start.hasMoved) {
      this.describe(event);
      scene.choose?.(...this.pointOf(event), view);
    } else if (!this.start.pans) {
      const [across, down] = this.dragged;
      this.plot.draw(across.map(view.xAt), down.map(view.yAt).sort((a, b) => a - b));
    }
    this.end();
  }

  end() {
    this.pointers.clear();
    this.box.hidden = true;
  }

  describe(event) {
    const { view, scene } = this.plot;
    const [left, top] = this.pointOf(event);
    showTooltip(event, scene.describe(clamp(left, 0, view.width - 0.01), clamp(top, 0, view.height - 0.01), view));
  }
}
