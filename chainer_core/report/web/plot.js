// A plot that zooms, pans and saves. The marks in view are painted on a canvas, which stays quick
// with any number of them and needs no WebGL.

const NEAR = 8; // Pixels within which the pointer is at a mark.

/** A range of the same span within the whole, unless it is wider than that or narrower than `least`. */
function within([low, high], [first, last], least) {
  const span = Math.min(Math.max(high - low, least), last - first);
  const start = clamp((low + high - span) / 2, first, last - span);
  return [start, start + span];
}

/**
 * A plot of a scene, which has:
 *   x, y: its whole ranges, and least: their narrowest spans; fixedY, downward, boxed;
 *   margin(width of the plot), and height(width inside the margins); legend: see frame.js;
 *   axes(view): the ticks and title of x and y; paint(pen, view), in pixels;
 *   describe(left, top, view): the lines to show for the pointer at that pixel, if any;
 *   and perhaps choose(left, top, view) for a click, and beside(view): more shapes in the margins.
 */
class Plot {
  constructor(parent, scene = null) {
    Object.assign(this, { parent, pans: false });
    parent.plot = this;
    const button = (text, title, onclick) => element("button", { title, ariaLabel: title, onclick }, text);
    const pan = button("Pan", "Drag to pan", () => (pan.ariaPressed = this.pans = !this.pans));
    Object.assign(pan, { className: "mouse", ariaPressed: false });
    const toolbar = element("div", { className: "toolbar" }, pan,
      button("+", "Zoom in", () => this.zoom(0.5)), button("−", "Zoom out", () => this.zoom(2)),
      button("All", "Show all", () => this.reset()), button("Save", "Save as PNG", () => this.save()));
    this.canvas = element("canvas");
    this.area = element("div", { className: "area" }, this.canvas);
    this.frame = shape("svg", {});
    parent.append(toolbar, element("div", { className: "picture" }, this.frame, this.area));
    new Gestures(this, this.area);
    addEventListener("resize", () => this.view && parent.clientWidth !== this.width && this.redraw());
    darkMode.addEventListener("change", () => this.view && this.redraw());
    if (scene) this.show(scene);
  }

  show(scene, x = scene.x, y = scene.y) {
    this.scene = scene;
    this.draw(x, y);
  }

  /** Show a scene, and bring its section onto the screen. */
  reveal(...shown) {
    this.show(...shown);
    (this.parent.closest("section") ?? this.parent).scrollIntoView({ block: "nearest" });
  }

  reset() {
    this.draw(this.scene.x, this.scene.y);
  }

  redraw() {
    this.draw(this.view.x, this.view.y);
  }

  zoom(factor) {
    const middle = [this.view.width / 2, this.view.height / 2];
    this.carry(this.view, middle, middle, factor);
  }

  /** Take what a view had at one pixel to another, and widen its ranges by a factor around it. */
  carry(view, [left, top], [newLeft, newTop], factor) {
    const x = view.x.map((at) => view.xAt(left) + factor * (at - view.xAt(newLeft)));
    const y = view.y.map((at) => view.yAt(top) + factor * (at - view.yAt(newTop)));
    this.draw(x, y);
  }

  /** The one place that says what is in view. Marks, ticks and tooltips all read it. */
  viewOf(wantedX, wantedY) {
    const { scene } = this;
    const [leastX, leastY] = scene.least ?? [20, 20];
    const [x, y] = [within(wantedX, scene.x, leastX), scene.fixedY ? scene.y : within(wantedY, scene.y, leastY)];
    const asked = { t: 8, r: 12, ...scene.margin((this.width = this.parent.clientWidth)) };
    const margin = Object.fromEntries(Object.entries(asked).map(([side, pixels]) => [side, Math.ceil(pixels)]));
    const width = Math.max(this.width - margin.l - margin.r, 100);
    const height = Math.ceil(scene.height(width));
    const [first, last] = scene.downward ? y : [y[1], y[0]];
    return {
      x, y, margin, width, height,
      across: (at) => ((at - x[0]) * width) / (x[1] - x[0]),
      down: (at) => ((at - first) * height) / (last - first),
      xAt: (left) => x[0] + (left * (x[1] - x[0])) / width,
      yAt: (top) => first + (top * (last - first)) / height,
    };
  }

  paint(canvas, density) {
    const { width, height } = this.view;
    Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
    const pen = Object.assign(canvas.getContext("2d"), { font: FONT, textBaseline: "middle" });
    pen.scale(density, density);
    this.scene.paint(pen, this.view);
    return canvas;
  }

  draw(x, y) {
    colours = pagePalette();
    const { margin, width, height } = (this.view = this.viewOf(x, y));
    const sides = { left: margin.l, top: margin.t, width, height };
    for (const [side, pixels] of Object.entries(sides)) this.area.style[side] = `${pixels}px`;
    this.paint(this.canvas, Math.min(devicePixelRatio, 2));
    this.frame.replaceWith((this.frame = frameOf(this.scene, this.view)));
  }

  /** The view with its axes and legend, always on white. */
  async save(density = 3) {
    colours = data.palettes.light;
    const { margin } = this.view;
    const [marks, frame] = [this.paint(element("canvas"), density), frameOf(this.scene, this.view)];
    const text = new XMLSerializer().serializeToString(frame).replace(/[\0-\x1f]/g, "?");
    const image = element("img", { src: URL.createObjectURL(new Blob([text], { type: "image/svg+xml" })) });
    await image.decode();
    const picture = element("canvas", { width: image.width * density, height: image.height * density });
    const pen = Object.assign(picture.getContext("2d"), { fillStyle: "white" });
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.drawImage(marks, margin.l * density, margin.t * density);
    pen.drawImage(image, 0, 0, picture.width, picture.height);
    picture.toBlob((blob) => element("a", { href: URL.createObjectURL(blob), download: `${this.parent.id}.png` }).click());
  }
}
