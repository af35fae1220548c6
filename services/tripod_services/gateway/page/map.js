// The map: its backdrop, the two markers, and the chosen journey or the areas within reach.

import * as L from "../leaflet/leaflet-src.esm.js";
import { html } from "./dom.js";
import { isStreet, placeName } from "./format.js";
import { Labels } from "./labels.js";
import { INK, casingOf, colorOf } from "./look.js";
import { placeAt } from "./query.js";
import { StreetsLayer } from "./streets-layer.js";

const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const CONTROL_PIXELS = 60; // the zoom buttons, and half a marker
const PINS = { from: ["A", "origin"], to: ["B", "destination"] };

function pathOf(leg) {
  return leg.geometry.map(([lon, lat]) => [lat, lon]);
}

function streetLine(leg) {
  return [
    L.polyline(pathOf(leg), { color: "#ffffff", weight: 8, opacity: 0.85, interactive: false }),
    L.polyline(pathOf(leg), {
      color: INK,
      weight: 4.5,
      dashArray: "0.1 8",
      className: "leg street",
      interactive: false,
    }),
  ];
}

function rideLine(leg) {
  const color = colorOf(leg);
  return [
    L.polyline(pathOf(leg), { color: casingOf(color), weight: 9, interactive: false }),
    L.polyline(pathOf(leg), { color, weight: 6, className: "leg vehicle", interactive: false }),
  ];
}

function rideStops(leg) {
  const style = { color: colorOf(leg), fillColor: "#ffffff", fillOpacity: 1 };
  const circle = (stop, radius, weight) =>
    L.circleMarker(stop, { ...style, radius, weight }).bindTooltip(html("span", {}, placeName(stop)), {
      direction: "top",
    });
  return [...leg.stops.map((stop) => circle(stop, 2.6, 1)), circle(leg.from, 6, 3), circle(leg.to, 6, 3)];
}

export class JourneyMap {
  #map;
  #streets;
  #labels;
  #pins = {};
  #drawing;
  #shading;
  #legs = [];
  #hasTiles;

  // `onClick(place)` hears of a click on the map, and `onDrag(end, place)` of a marker that was moved.
  constructor(element, setup, onClick, onDrag) {
    this.#map = L.map(element, { minZoom: 3, maxZoom: 19, zoomSnap: 0.25, zoomControl: false, worldCopyJump: true });
    this.#map.fitBounds(setup.view, { padding: [16, 16], maxZoom: 15 });
    this.#map.on("click", ({ latlng }) => onClick(placeAt(latlng.wrap())));
    element.addEventListener("keydown", ({ key, target }) => {
      if (key === "Enter" && target === element) onClick(placeAt(this.#map.getCenter().wrap()));
    });
    this.#map.attributionControl.setPrefix(false);
    L.control.zoom({ position: "topright" }).addTo(this.#map);
    L.control.scale({ imperial: false }).addTo(this.#map);

    // The own streets stay under the tiles, and show wherever those do not load.
    this.#streets = new StreetsLayer(setup).addTo(this.#map);
    this.#hasTiles = Boolean(setup.tile_url);
    if (this.#hasTiles) L.tileLayer(setup.tile_url, { maxZoom: 19, zIndex: 2 }).addTo(this.#map);
    if (this.#hasTiles || setup.has_map) this.#map.attributionControl.addAttribution(OSM_CREDIT);
    if (setup.tile_credit) this.#map.attributionControl.addAttribution(html("span", {}, setup.tile_credit).innerHTML);

    this.#map.createPane("reach");
    this.#shading = L.featureGroup().addTo(this.#map);
    this.#drawing = L.layerGroup().addTo(this.#map);
    this.#labels = new Labels(this.#map);
    this.#map.on("moveend", () => this.#label());
    this.#streets.on("load", () => this.#label());
    for (const [end, [letter, role]] of Object.entries(PINS)) {
      const icon = L.divIcon({
        html: html("span", { class: `pin ${role}` }, letter),
        className: "marker",
        iconSize: [28, 28],
      });
      const pin = L.marker([0, 0], { icon, draggable: true, keyboard: false, title: `Drag to move the ${role}` });
      this.#pins[end] = pin.on("dragend", () => onDrag(end, placeAt(pin.getLatLng().wrap())));
    }
  }

  // Another profile, or a new timetable, may have other streets.
  describe(setup) {
    const isOther = setup.schedule !== this.#streets.setup.schedule;
    this.#streets.setup = setup;
    if (isOther) this.#streets.remove().addTo(this.#map);
  }

  // Puts the marker of "from" or "to" at `{lat, lon}`, or takes it away.
  mark(end, point) {
    if (point) this.#pins[end].setLatLng(point).addTo(this.#map);
    else this.#pins[end].remove();
  }

  // Draws a journey, or none, over faint traces of the others.
  draw(journey, others = []) {
    this.#legs = journey?.legs ?? [];
    const rides = this.#legs.filter((leg) => !isStreet(leg));
    const traces = others.flatMap(({ legs }) => legs.filter((leg) => !isStreet(leg)).map(pathOf));
    const layers = [
      L.polyline(traces, { color: "#8793a8", weight: 3, opacity: 0.6, interactive: false }),
      ...this.#legs.filter(isStreet).flatMap(streetLine),
      ...rides.flatMap(rideLine),
      ...rides.flatMap(rideStops),
    ];
    this.#drawing.clearLayers();
    layers.forEach((layer) => this.#drawing.addLayer(layer));
    this.#label();
  }

  // Fills nested areas, each `{geometry, color}`, given from the inside out.
  shade(bands) {
    this.#shading.clearLayers();
    for (const { geometry, color } of [...bands].reverse()) {
      const style = { color: "#ffffff", weight: 1, fillColor: color, fillOpacity: 1, className: "band" };
      const rings = L.GeoJSON.coordsToLatLngs(geometry.coordinates, 2);
      if (rings.length) L.polygon(rings, { ...style, pane: "reach", interactive: false }).addTo(this.#shading);
    }
  }

  // Moves the view so that the markers and what is drawn are in it. Unless `closely`, it stays put if they are.
  reveal(closely) {
    const shaded = this.#shading.getBounds();
    const corners = shaded.isValid() ? [shaded.getSouthWest(), shaded.getNorthEast()] : [];
    const points = [...this.#pinPoints(), ...this.#legs.flatMap(pathOf), ...corners];
    if (!points.length || (!closely && this.#map.getBounds().contains(points))) return;
    const { x, y } = this.#map.getSize();
    const maxZoom = points.length > 1 ? 17 : this.#map.getZoom();
    const animate = !closely && !matchMedia("(prefers-reduced-motion)").matches;
    this.#map.fitBounds(points, { padding: [Math.max(0.11 * x, CONTROL_PIXELS), 0.11 * y], maxZoom, animate });
  }

  #pinPoints() {
    return Object.values(this.#pins)
      .filter((pin) => this.#map.hasLayer(pin))
      .map((pin) => pin.getLatLng());
  }

  #label() {
    const changes = this.#legs.flatMap((leg, at) =>
      isStreet(leg) ? [] : [!leg.stays_on_board && leg.from, !this.#legs[at + 1]?.stays_on_board && leg.to],
    );
    this.#labels.show({
      important: changes.filter(({ name }) => name),
      others: this.#hasTiles ? [] : this.#streets.stops(),
      paths: this.#legs.map(pathOf),
      pins: this.#pinPoints(),
    });
  }
}
