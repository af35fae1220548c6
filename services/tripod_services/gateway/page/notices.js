// What the page says in place of journeys.

import { html } from "./dom.js";

// For each status: a heading, and advice that fits this page. The server's message gives the particulars.
const STATUSES = {
  no_journey: ["No journey found", "Try another time, or lift the limits under Options."],
  outside_service_dates: ["No timetable for that date", "Pick one of the dates that it covers."],
  origin_not_on_network: ["The start is off the network", "Drag marker A closer to a street or a stop."],
  destination_not_on_network: ["The destination is off the network", "Drag marker B closer to a street or a stop."],
  unknown_stop: ["That stop is not in the timetable", "It may have been renamed or removed. Search for it by name."],
  unknown_profile: ["There is no such profile", "Choose another profile."],
  invalid_request: ["That search is not valid", "Check the places, the time and the options."],
  expired: ["The search came too late", "Search again."],
  internal_error: ["The server failed", "This is not your mistake. Try again, or try another time."],
  not_ready: ["The timetable is not loaded yet", "This page keeps trying."],
  overloaded: ["The server is busy", "This page keeps trying."],
  unreachable: ["The server does not answer", "This page keeps trying."],
};

export function isPassing({ status }) {
  return ["not_ready", "overloaded", "unreachable"].includes(status);
}

export function problem({ status, message }) {
  const [heading, advice] = STATUSES[status] ?? STATUSES.internal_error;
  return html(
    "div",
    { class: "problem", "data-status": status },
    html("h2", {}, heading),
    html("p", {}, advice),
    html("p", { class: "muted" }, message),
  );
}

export function invitation(heading, promise) {
  return html(
    "div",
    { class: "invitation" },
    html("h2", {}, heading),
    html("p", {}, "Choose a point on the map, or search for a stop, a street or a place. Drag a marker to move it."),
    html("p", { class: "muted" }, promise),
  );
}
