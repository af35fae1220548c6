// The backdrop: the bundle's own rivers, streets and stops, painted on canvas tiles.

import * as L from "../leaflet/leaflet-src.esm.js";
import { loadTile } from "./api.js";

const TILE_PIXELS = 512;
const RETRY_MILLISECONDS = 2000;

const CLOSE_ZOOM = 15;

// [layer, colour, pixels at CLOSE_ZOOM, growth for each zoom], painted in this order.
// From afar a street is one dark stroke; from close it is light, with an outline.
const RIVER = ["river", "#b9d8ea", 33, 2];
const FAR_STROKES = [
  RIVER,
  ["path", "#dedbd3", 0.8, 1.3],
  ["minor_road", "#d2cfc6", 1.8, 1.45],
  ["road", "#c4c0b5", 2.6, 1.45],
  ["main_road", "#e0c690", 3.6, 1.4],
];
const CLOSE_STROKES = [
  RIVER,
  ["path", "#d6d2c8", 1, 1.4],
  ["minor_road", "#d6d2c8", 4, 1.55],
  ["road", "#cfcabe", 5.6, 1.55],
  ["main_road", "#e0c690", 6.6, 1.55],
  ["minor_road", "#ffffff", 2.4, 1.75],
  ["road", "#ffffff", 4, 1.68],
  ["main_road", "#fdf1d0", 5, 1.65],
];

// The numbers are, for each line, its count of points and then each point as a step from the one before.
function pathOf(numbers = []) {
  const path = new Path2D();
  for (let at = 0, x = 0, y = 0; at < numbers.length;) {
    for (let point = 0, points = numbers[at++]; point < points; point++) {
      [x, y] = [x + numbers[at++], y + numbers[at++]];
      if (point === 0) path.moveTo(x, y);
      else path.lineTo(x, y);
    }
  }
  return path;
}

function paint(canvas, { extent, layers, stops }, zoom, hasMap) {
  const pen = canvas.getContext("2d");
  const pixel = extent / TILE_PIXELS;
  pen.scale(canvas.width / extent, canvas.height / extent);
  pen.lineCap = pen.lineJoin = "round";
  for (const [layer, color, width, growth] of zoom < CLOSE_ZOOM ? FAR_STROKES : CLOSE_STROKES) {
    pen.strokeStyle = color;
    pen.lineWidth = pixel * width * growth ** Math.min(zoom - CLOSE_ZOOM, 3);
    pen.stroke(pathOf(layers[layer]));
  }
  if (hasMap && zoom < CLOSE_ZOOM) return;
  Object.assign(pen, { fillStyle: "#ffffff", strokeStyle: "#8f99a8", lineWidth: pixel * 1.2 });
  for (const [x, y] of stops) {
    pen.beginPath();
    pen.arc(x, y, pixel * (zoom > CLOSE_ZOOM ? 3 : 2.2), 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

export const StreetsLayer = L.GridLayer.extend({
  initialize(setup) {
    L.GridLayer.prototype.initialize.call(this, { tileSize: TILE_PIXELS, maxZoom: 19, updateWhenZooming: false });
    this.setup = setup;
    this.tileStops = new Map();
    this.on("tileunload", ({ tile }) => this.tileStops.delete(tile));
  },

  createTile(position, done) {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = 2 * TILE_PIXELS; // sharp on dense screens and between whole zooms
    this.fill(canvas, position, done);
    return canvas;
  },

  async fill(canvas, { x, y, z }, done) {
    // A tile of twice the usual size covers what a usual one does at the zoom before.
    const content = await loadTile(z - 1, x, y, this.setup);
    if (!canvas.isConnected) return;
    if (!content.layers) return setTimeout(() => this.fill(canvas, { x, y, z }, done), RETRY_MILLISECONDS);
    paint(canvas, content, z, this.setup.has_map);
    this.tileStops.set(canvas, content.stops);
    done(null, canvas);
  },

  // The named stops of the loaded tiles, in an order that does not depend on which tile came first.
  stops() {
    const rows = [...this.tileStops.values()]
      .flat()
      .map(([, , lat, lon, name, weight]) => ({ lat, lon, name, weight }));
    return rows.filter(({ name }) => name).sort((a, b) => b.weight - a.weight || a.lat - b.lat);
  },
});
