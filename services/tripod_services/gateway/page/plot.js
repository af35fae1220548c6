// The trade-off as a plot: arrival (departure, for arrive-by) against street time, with a slice for each vehicle.
// It repeats the list, which is where keyboards and screen readers choose.

import { html, svg } from "./dom.js";
import { clock, clockMinutes, isStreet, summary } from "./format.js";
import { colorOf } from "./look.js";

const [WIDTH, HEIGHT, RADIUS] = [368, 150, 9];
const AREA = { left: 34, right: WIDTH - 4, top: 4, bottom: HEIGHT - 22 };
const STEPS = [1, 2, 5, 10, 15, 20, 30, 60, 120, 240, 480, 1440];

// Maps minutes to pixels, keeping the extremes clear of the ends.
function scale(values, from, to, mostTicks) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max((most - least) * (20 / Math.abs(to - from)), 1);
  const [low, high] = [least - margin, most + margin];
  const step = STEPS.find((minutes) => (high - low) / minutes <= mostTicks) ?? (high - low) / mostTicks;
  const first = Math.ceil(Math.max(low, 0) / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

// Minutes on the local clock of the first journey, so that ticks fall on round local times.
function localMinutes(time, first) {
  return (Date.parse(time) - Date.parse(first) + Date.parse(`${first.slice(0, 19)}Z`)) / 60_000;
}

function grid(x, y, right) {
  const timeOfDay = (minutes) => clock(new Date(minutes * 60_000).toISOString());
  return svg(
    "g",
    { class: "grid", "aria-hidden": true },
    y.ticks.map((minutes) => [
      svg("line", { x1: AREA.left, x2: right, y1: y.at(minutes), y2: y.at(minutes) }),
      svg("text", { x: AREA.left - 8, y: y.at(minutes), class: "left" }, Math.round(minutes)),
    ]),
    x.ticks.map((minutes) => [
      svg("line", { x1: x.at(minutes), x2: x.at(minutes), y1: AREA.top, y2: AREA.bottom }),
      svg("text", { x: x.at(minutes), y: HEIGHT - 9 }, timeOfDay(minutes)),
    ]),
  );
}

// Each dot at the free spot nearest to its own, found on a widening spiral.
function spreadOut(spots, apart, right) {
  const placed = [];
  const fits = ({ x, y }) => x >= AREA.left && x <= right && y >= AREA.top && y <= AREA.bottom;
  const isFree = ({ x, y }) => placed.every((other) => Math.hypot(other.x - x, other.y - y) >= apart);
  for (const spot of spots) {
    let found = spot;
    for (let turn = 1; turn < 20_000 && !(isFree(found) && (found === spot || fits(found))); turn++) {
      const [reach, angle] = [(Math.sqrt(turn) * apart) / 6, 2.4 * turn];
      found = { x: spot.x + reach * Math.cos(angle), y: spot.y + reach * Math.sin(angle) };
    }
    placed.push(found);
  }
  return placed;
}

function slices(journey, radius) {
  const colors = journey.legs.filter((leg) => !isStreet(leg) && !leg.stays_on_board).map(colorOf);
  if (colors.length === 0) return svg("circle", { class: "no-vehicle", r: radius - 1 });
  if (colors.length === 1) return svg("circle", { class: "slice", r: radius, fill: colors[0] });
  const angle = (at) => (2 * Math.PI * at) / colors.length;
  const rim = (at) => [-radius * Math.sin(angle(at)), radius * Math.cos(angle(at))];
  return colors.map((fill, at) =>
    svg("path", { class: "slice", fill, d: `M0 0L${rim(at)}A${radius} ${radius} 0 0 1 ${rim(at + 1)}z` }),
  );
}

function dot(journey, { x, y }, radius, words, onclick) {
  return svg(
    "g",
    { class: "dot", transform: `translate(${x} ${y})`, onclick },
    svg("title", {}, summary(journey, words)),
    svg("circle", { class: "halo", r: 1.25 * radius }),
    slices(journey, radius),
  );
}

// Fills the figure, and returns a function that marks the journey with a given index.
export function showPlot(figure, journeys, { sense, words }, onChoose) {
  const event = sense === "arrive" ? "departure" : "arrival";
  const points = journeys.map((journey) => ({
    journey,
    time: localMinutes(journey[event], journeys[0][event]),
    street: journey.street_seconds / 60,
  }));

  // A long way with no vehicle would squeeze the others into a corner, so it stands beside the axes.
  const riding = points.filter(({ journey }) => journey.trips > 0);
  const mostStreet = Math.max(...riding.map(({ street }) => street));
  const aside =
    riding.length > 1 && points.find(({ journey, street }) => journey.trips === 0 && street > 1.5 * mostStreet);
  const [plotted, right] = aside ? [riding, AREA.right - 62] : [points, AREA.right];
  const x = scale(
    plotted.map(({ time }) => time),
    AREA.left,
    right,
    5,
  );
  const y = scale(
    plotted.map(({ street }) => street),
    AREA.bottom,
    AREA.top,
    5,
  );

  const [asideX, asideY] = [right + 34, AREA.top + 16];
  const spots = points.map((point) =>
    point === aside ? { x: asideX, y: asideY } : { x: x.at(point.time), y: y.at(point.street) },
  );
  const radius = Math.min(RADIUS, Math.sqrt(((right - AREA.left) * (AREA.bottom - AREA.top)) / points.length) / 5);
  const placed = spreadOut(spots, 2.6 * radius, right);
  const dots = journeys.map((journey, index) => dot(journey, placed[index], radius, words, () => onChoose(index)));
  // A dot that had to move points to where it belongs.
  const stems = spots.map(
    (spot, index) =>
      spot !== placed[index] &&
      svg("line", { class: "stem", x1: spot.x, y1: spot.y, x2: placed[index].x, y2: placed[index].y }),
  );
  const asideLines = aside ? [clock(aside.journey[event]), `${clockMinutes(aside.journey)} min`, words.how] : [];
  const caption = asideLines.map((line, row) =>
    svg("text", { x: asideX, y: asideY + 23 + 14 * row, "aria-hidden": true }, line),
  );
  const title = `Minutes ${words.how} against ${event}`;
  figure.replaceChildren(
    html(
      "figcaption",
      {},
      html("h2", {}, title),
      html("p", { class: "muted" }, "A dot is a journey, with a slice in the colour of each vehicle."),
    ),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${title}, for the journeys listed above` },
      [grid(x, y, right), caption, stems, dots],
    ),
  );
  return (chosen) => dots.forEach((each, index) => each.classList.toggle("chosen", index === chosen));
}
