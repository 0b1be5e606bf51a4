// The colours of report/style.py, as plots paint with them.

const darkMode = matchMedia("(prefers-color-scheme: dark)");
const pagePalette = () => data.palettes[darkMode.matches ? "dark" : "light"];
let colours = pagePalette();

const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** The colour of a share between 0 and 1. */
function rampColour(share) {
  const at = clamp(share, 0, 1) * (data.ramp.length - 1);
  const [from, to] = [Math.floor(at), Math.ceil(at)].map((stop) => channelsOf(data.ramp[stop]));
  const mixed = from.map((value, i) => Math.round(value + (at % 1) * (to[i] - value)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** A colour as an image holds it. */
const pixelOf = (colour, opacity = 1) =>
  new Uint32Array(Uint8Array.of(...channelsOf(colour), 255 * opacity).buffer)[0];
const RAMP = Array.from({ length: 256 }, (_, step) => pixelOf(rampColour(step / 255)));
const rampPixel = (share) => RAMP[Math.round(255 * clamp(share, 0, 1))];

function paintImage(pen, image, width, height) {
  const canvas = element("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(canvas, 0, 0, width, height);
}

/**
 * Paint a grid whose rows are a unit high, at a cost that depends on the pixels and not on the cells.
 * `columnAt` gives a position's column, and `pixelAt` the pixel of a row and a column.
 */
function paintCells(pen, view, columnAt, pixelAt) {
  const [width, height] = [view.width, view.height].map((pixels) => Math.ceil(2 * pixels));
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const columns = Int32Array.from({ length: width }, (_, x) => columnAt(view.xAt(((x + 0.5) * view.width) / width)));
  for (let y = 0, above = -1; y < height; y++) {
    const row = Math.floor(view.yAt(((y + 0.5) * view.height) / height));
    if (row === above) pixels.copyWithin(y * width, (y - 1) * width, y * width);
    for (let x = 0, pixel; row !== above && x < width; x++) {
      if (columns[x] !== columns[x - 1]) pixel = pixelAt(row, columns[x]);
      pixels[y * width + x] = pixel;
    }
    above = row;
  }
  paintImage(pen, image, view.width, view.height);
}
