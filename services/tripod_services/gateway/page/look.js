// The colour, the icon and the badges of a leg.

import { html, svg } from "./dom.js";
import { delayOf } from "./format.js";

export const INK = "#18202e";

const SPARE_COLORS = ["#2456d6", "#c2378f", "#0b7a85", "#b85607", "#7a43b6", "#237a40", "#c92a3a"];

const BUS = "M7 4h10a2 2 0 0 1 2 2v12H5V6a2 2 0 0 1 2-2zM5 11.5h14M8 18v2.5M16 18v2.5M8.5 15h.01M15.5 15h.01";
const TRAIN =
  "M9 3h6a3 3 0 0 1 3 3v8a3 3 0 0 1-3 3H9a3 3 0 0 1-3-3V6a3 3 0 0 1 3-3zM6 10h12M12 13.5h.01M9.5 17 7 21M14.5 17 17 21";
const TRAM = "M9 6h6a3 3 0 0 1 3 3v9H6V9a3 3 0 0 1 3-3zM8 2.5h8M12 2.5V6M6 12.5h12M9.5 18 8 21.5M14.5 18l1.5 3.5";
const ICONS = {
  walk: "M13.5 3.5a.8.8 0 1 0 .01 0M7.5 12.5l1.5-3 3.5-1.5 2 3.5 3 1M12.5 8l-1.5 6 3 2.5.5 4.5M11 14l-1.2 3.5L7.5 21",
  bike: "M5.5 13.5a3.5 3.5 0 1 0 .01 0M18.5 13.5a3.5 3.5 0 1 0 .01 0M15 4a.8.8 0 1 0 .01 0M12 18v-4l-3-2.5L13 8l2 3h3",
  wheelchair: "M10 3.5a.8.8 0 1 0 .01 0M10 8v6h6l2.5 5.5 2-.7M10 10.5h5M6.8 11.3a5.2 5.2 0 1 0 7.4 6.4",
  ferry: "M4 14l8-3 8 3-2.5 6h-11zM7 12.5V7h10v5.5M12 7V3.5",
  tram: TRAM,
  cable_tram: TRAM,
  rail: TRAIN,
  subway: TRAIN,
  monorail: TRAIN,
  funicular: TRAIN,
  bus: BUS,
  trolleybus: BUS,
  coach: BUS,
};

export function icon(mode) {
  const outline = ICONS[mode] ?? "M4 12h16M14 6l6 6-6 6";
  return svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", role: "img", "aria-label": mode },
    svg("path", { d: outline }),
  );
}

// Relative luminance, as WCAG defines it.
function luminance(color) {
  const [red, green, blue] = [1, 3, 5]
    .map((at) => parseInt(color.slice(at, at + 2), 16) / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

// The route's own colour. White is what GTFS gives a route that has none, and would not show on the map.
export function colorOf(leg) {
  if (leg.color && luminance(leg.color) < 0.94) return leg.color;
  const hash = [...leg.route_id].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 9973, 0);
  return SPARE_COLORS[hash % SPARE_COLORS.length];
}

// Text and background with WCAG's contrast of 4.5. A middling colour reads better darkened, under white.
function legible(color) {
  if (luminance(color) > 0.27) return { background: color, color: INK };
  if (1.05 / (luminance(color) + 0.05) >= 4.5) return { background: color, color: "#ffffff" };
  const darker = (part) => Math.floor(0.97 * parseInt(part, 16)).toString(16);
  return legible(color.replace(/\w\w/g, (part) => darker(part).padStart(2, "0")));
}

// What sets a line of this colour off from the map.
export function casingOf(color) {
  return luminance(color) > 0.4 ? INK : "#ffffff";
}

export function badge(leg) {
  return html("span", { class: "badge", style: legible(colorOf(leg)) }, icon(leg.mode), html("span", {}, leg.route));
}

// What live updates say of a ride, if anything. One that leaves on time may still arrive late.
export function delayChip(leg) {
  if (leg.added) return html("span", { class: "delay" }, "extra trip");
  const [leaves, arrives] = [delayOf(leg, "departure"), delayOf(leg, "arrival")];
  const minutes = leaves || arrives;
  if (!minutes) return (leaves ?? arrives) === 0 && html("span", { class: "delay" }, "on time");
  const text = `${leaves ? "" : "arrives "}${Math.abs(minutes)} min ${minutes > 0 ? "late" : "early"}`;
  return html("span", { class: "delay off" }, text);
}
