// The journeys as cards. The chosen one can be opened to show its legs.

import { html, spoken } from "./dom.js";
import {
  clock,
  clockMinutes,
  count,
  daysAfter,
  distance,
  duration,
  isStreet,
  secondsOf,
  streetTime,
} from "./format.js";
import { badge, delayChip, icon } from "./look.js";
import { itinerary } from "./steps.js";

const TRIFLE_SECONDS = 60;

function stroll(leg, journey, words) {
  const extent = journey.trips ? [Math.round(secondsOf(leg) / 60), spoken(" min")] : distance(leg.meters);
  return html("span", { class: "stroll" }, icon(words.icon), leg.estimated && "~", extent);
}

function chain(journey, words) {
  const shown = journey.legs.filter((leg) => !isStreet(leg) || secondsOf(leg) >= 30 || journey.trips === 0);
  return shown.map((leg) => {
    if (isStreet(leg)) return stroll(leg, journey, words);
    return [leg.stays_on_board && html("span", { class: "stroll" }, "continues as"), badge(leg), delayChip(leg)];
  });
}

// The first journey that is best in each criterion gets a word for it. Mere seconds earn none.
function merits(journeys, { sense, words }) {
  const riding = journeys.filter((journey) => journey.trips > 0);
  const criteria = [
    sense === "arrive"
      ? ["Leaves latest", journeys, (journey) => -Date.parse(journey.departure) / 1000, TRIFLE_SECONDS]
      : ["Arrives first", journeys, (journey) => Date.parse(journey.arrival) / 1000, TRIFLE_SECONDS],
    ["Fewest changes", riding, (journey) => journey.trips],
    [`Least ${words.doing}`, journeys, (journey) => journey.street_seconds, TRIFLE_SECONDS],
  ];
  return criteria.flatMap(([word, candidates, cost, margin = 0]) => {
    const least = Math.min(...candidates.map(cost));
    const best = candidates.filter((journey) => cost(journey) <= least + margin);
    return best.length < candidates.length ? [{ word, journey: best[0] }] : [];
  });
}

function timeOn(date, time) {
  const days = daysAfter(date, time);
  return [clock(time), days !== 0 && html("sup", { title: time.slice(0, 10) }, days > 0 ? `+${days}` : days)];
}

function card(journey, journeys, tags, { time, words }, onclick) {
  const effort = journey.trips
    ? `${count(journey.trips, "vehicle")} · ${streetTime(journey, journeys)}`
    : "All the way";
  const estimated = journey.legs.some((leg) => leg.estimated) ? ", estimated" : "";
  return html(
    "button",
    { type: "button", class: "journey", onclick },
    html("span", { class: "times" }, timeOn(time, journey.departure), " – ", timeOn(time, journey.arrival)),
    html("span", { class: "length" }, duration(60 * clockMinutes(journey))),
    html("span", { class: "chain" }, chain(journey, words)),
    html(
      "span",
      { class: "facts" },
      html("span", {}, `${effort} ${words.how}${estimated}`),
      tags.map(({ word }) => html("span", { class: "merit" }, word)),
    ),
  );
}

// One element that moves to the chosen journey, and so stays open or closed.
const steps = html("details", { class: "steps" });

// Fills the list, and returns a function that marks the journey with a given index.
export function showList(list, journeys, context, onChoose) {
  const best = merits(journeys, context);
  const cards = journeys.map((journey, index) =>
    card(
      journey,
      journeys,
      best.filter((merit) => merit.journey === journey),
      context,
      () => onChoose(index),
    ),
  );
  if (journeys.length === 1) steps.open = true;
  list.replaceChildren(...cards.map((button) => html("li", {}, button)));
  return (chosen) => {
    steps.replaceChildren(html("summary", {}, "Steps"), itinerary(journeys[chosen], context));
    cards.forEach((button, index) => (button.ariaPressed = String(index === chosen)));
    cards[chosen].after(steps);
  };
}
