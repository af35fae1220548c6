// How far one gets from a place: isochrones on the map, and their legend.

import { loadIsochrones } from "./api.js";
import { byId, html, spoken } from "./dom.js";
import { clock, duration } from "./format.js";
import { invitation } from "./notices.js";
import { limitsOf } from "./query.js";

const CUTOFFS = { 30: [10, 20, 30], 45: [15, 30, 45], 60: [15, 30, 45, 60], 120: [30, 60, 90, 120] };
// Nearest first. They differ in lightness, so they keep their order for every kind of colour vision.
const COLORS = ["#1c3f95", "#1d91c0", "#52bfa3", "#c9d93f"];
const KM_PER_DEGREE = 111.195;

const legend = byId("reach");

function ringArea(ring) {
  const twice = ring.slice(1).reduce((sum, [lon, lat], at) => sum + (lon - ring[at][0]) * (lat + ring[at][1]), 0);
  return (Math.abs(twice) / 2) * KM_PER_DEGREE ** 2 * Math.cos((ring[0][1] * Math.PI) / 180);
}

function area({ coordinates }) {
  const parts = coordinates.flatMap(([outline, ...holes]) => [ringArea(outline), ...holes.map((h) => -ringArea(h))]);
  const total = parts.reduce((sum, part) => sum + part, 0);
  return `${total.toLocaleString("en", { maximumFractionDigits: total < 10 ? 1 : 0 })} km²`;
}

export class ReachView {
  #map;

  constructor(map) {
    this.#map = map;
  }

  invitation({ words }) {
    return invitation("From where?", `You see how far public transport and ${words.doing} take you.`);
  }

  ask(query) {
    const { window_minutes, ...limits } = limitsOf(query);
    const cutoffs = CUTOFFS[query.minutes] ?? CUTOFFS[45];
    const when = { depart: query.time, window_minutes: window_minutes || undefined };
    return loadIsochrones({ origin: query.from, cutoffs, ...when, ...limits });
  }

  // Returns what a screen reader should say.
  show({ features }, query) {
    const bands = [...features].reverse().map(({ geometry, properties }, at) => ({
      geometry,
      color: COLORS[at],
      label: `Within ${duration(60 * properties.cutoff_minutes)}`,
      size: area(geometry),
    }));
    const leaving = Number(query.window)
      ? `The median of leaving in the ${duration(60 * query.window)} from ${clock(query.time)}`
      : `Leaving at ${clock(query.time)}`;
    const rows = bands.map(({ color, label, size }) =>
      html("li", {}, html("i", { style: { background: color } }), html("span", {}, label), size),
    );
    legend.replaceChildren(
      html("h2", {}, "Within reach"),
      html("ol", {}, rows),
      html("p", { class: "muted" }, `${leaving}, with all waiting and ${query.words.doing} counted.`),
    );
    legend.hidden = false;
    this.#map.shade(bands);
    return spoken(bands.map(({ label, size }) => `${label}: ${size}.`).join(" "));
  }

  clear() {
    legend.hidden = true;
    this.#map.shade([]);
  }
}
