// Names on the map, each put where it covers no other: the journey's stops first, then others for orientation.

import * as L from "../leaflet/leaflet-src.esm.js";
import { html } from "./dom.js";

const [LETTER, LINE, GAP] = [7.5, 20, 10]; // pixels
const LONGEST = 26; // letters
const SIDES = { right: [1, 0], left: [-1, 0], above: [0, -1], below: [0, 1] };

function boxAround({ x, y }, halfWidth, halfHeight = halfWidth) {
  return L.bounds([x - halfWidth, y - halfHeight], [x + halfWidth, y + halfHeight]);
}

export class Labels {
  #map;
  #layer;

  constructor(map) {
    this.#map = map;
    this.#layer = L.layerGroup().addTo(map);
    const pane = map.createPane("labels");
    pane.style.zIndex = 550; // over lines, under markers
    pane.ariaHidden = "true";
    map.on("zoomstart", () => this.#layer.clearLayers());
  }

  // `paths` are lists of points for names to keep off, and `pins` the markers.
  show({ important, others, paths, pins }) {
    const toScreen = (point) => this.#map.latLngToContainerPoint(point);
    const view = L.bounds([0, 0], this.#map.getSize());
    const taken = pins.map((point) => boxAround(toScreen(point), 13));
    const frame = this.#map.getContainer().getBoundingClientRect();
    for (const control of this.#map.getContainer().querySelectorAll(".leaflet-control")) {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      taken.push(L.bounds([left - frame.x, top - frame.y], [right - frame.x, bottom - frame.y]));
    }
    const drawn = paths.flatMap((path) => this.#sampled(path.map(toScreen), view));
    const crossed = (box) => drawn.filter((point) => box.contains(point)).length;
    const named = new Set();
    this.#layer.clearLayers();

    for (const stop of [...important, ...others]) {
      const [isImportant, centre] = [important.includes(stop), toScreen(stop)];
      if (named.has(stop.name.toUpperCase()) || !view.contains(centre)) continue;
      const text = stop.name.length > LONGEST ? `${stop.name.slice(0, LONGEST - 1)}…` : stop.name;
      const [halfWidth, halfHeight] = [(text.length * LETTER) / 2 + 5, LINE / 2];
      const [gap, room] = isImportant ? [GAP + 4, 0] : [0, 52];
      const [best] = Object.entries(SIDES)
        .slice(0, isImportant ? undefined : 1)
        .map(([side, [x, y]]) => ({ side, middle: centre.add([x * (halfWidth + gap), y * (halfHeight + gap)]) }))
        .filter(
          ({ middle }) => !taken.some((box) => box.overlaps(boxAround(middle, halfWidth + room, halfHeight + room))),
        )
        .map(({ side, middle }) => ({ side, box: boxAround(middle, halfWidth, halfHeight) }))
        .filter(({ box }) => view.contains(box) && (isImportant || !crossed(box)))
        .sort((a, b) => crossed(a.box) - crossed(b.box));
      if (!best) continue;
      taken.push(best.box);
      named.add(stop.name.toUpperCase());
      const content = html("span", { class: isImportant ? `important ${best.side}` : "" }, text);
      const icon = L.divIcon({ html: content, className: "label", iconSize: [0, 0] });
      L.marker(stop, { icon, pane: "labels", interactive: false, keyboard: false }).addTo(this.#layer);
    }
  }

  // Points along a line, close enough together that no name fits between them.
  #sampled(points, view) {
    return points.slice(1).flatMap((end, at) => {
      const [start, span] = [points[at], end.subtract(points[at])];
      if (!view.intersects(L.bounds(start, end))) return [];
      const steps = Math.min(Math.ceil(start.distanceTo(end) / GAP), 200);
      return Array.from({ length: steps }, (_, step) => start.add(span.multiplyBy(step / steps)));
    });
  }
}
