// A journey leg by leg.

import { html, spoken } from "./dom.js";
import { clock, clockMinutes, count, delayOf, distance, duration, isStreet, placeName, secondsOf } from "./format.js";
import { badge, colorOf, delayChip } from "./look.js";

const ARRANGEMENTS = { phone_agency: "phone the agency", ask_driver: "ask the driver" };

function notes(...lines) {
  return lines.map((line) => line && html("p", { class: "muted" }, line));
}

function streetDetails(leg, words) {
  return notes(
    `${words.verb} ${duration(secondsOf(leg))} · ${distance(leg.meters)}`,
    leg.estimated && "An estimate: the map shows no streets here",
  );
}

function rideDetails(leg) {
  return [
    leg.stays_on_board && html("p", {}, "Stay on board. It continues as"),
    html("p", { class: "ride" }, badge(leg), leg.headsign && html("span", {}, `to ${leg.headsign}`), delayChip(leg)),
    notes(
      `${count(leg.stops.length + 1, "stop")} · ${duration(60 * clockMinutes(leg))}`,
      leg.approximate && "Runs at intervals, so times are approximate",
      leg.pickup && `To board, ${ARRANGEMENTS[leg.pickup]}`,
      leg.drop_off && `To get off, ${ARRANGEMENTS[leg.drop_off]}`,
    ),
  ];
}

// A leg's "departure" or "arrival", over the scheduled time if that differs.
function timeOf(leg, event) {
  return html(
    "span",
    {},
    html("time", { datetime: leg[event] }, clock(leg[event])),
    delayOf(leg, event) ? html("s", {}, spoken("scheduled "), clock(leg[`scheduled_${event}`])) : null,
  );
}

function step(time, name, kind, details, color) {
  const style = color ? { "--line": color } : {};
  return html("li", { class: kind, style }, time, html("div", {}, html("strong", {}, name), details));
}

export function itinerary({ legs }, { words, from_name, to_name }) {
  const rows = legs.flatMap((leg, at) => {
    const [name, before, next] = [placeName(leg.from) ?? from_name ?? "Start", legs[at - 1], legs[at + 1]];
    if (isStreet(leg)) {
      const time = before?.arrival === leg.departure ? timeOf(before, "arrival") : timeOf(leg, "departure");
      return [step(time, name, "street", streetDetails(leg, words))];
    }
    const ride = step(timeOf(leg, "departure"), name, "vehicle", rideDetails(leg), colorOf(leg));
    if (!next || isStreet(next) || next.stays_on_board) return [ride];
    return [ride, step(timeOf(leg, "arrival"), placeName(leg.to), "street", notes("Change here"))];
  });
  const last = legs.at(-1);
  const end = last && step(timeOf(last, "arrival"), placeName(last.to) ?? to_name ?? "Destination", "end");
  return html("ol", { class: "itinerary" }, rows, end);
}
