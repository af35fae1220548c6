// Words and numbers for people. Times come with the timetable's own offset and are shown as they come.

export const STREET_WORDS = {
  walk: { verb: "Walk", doing: "walking", how: "on foot", icon: "walk" },
  bike: { verb: "Cycle", doing: "cycling", how: "by bike", icon: "bike" },
  wheelchair: { verb: "Wheel", doing: "wheeling", how: "by wheelchair", icon: "wheelchair" },
};

export function isStreet(leg) {
  return leg.mode in STREET_WORDS;
}

export function clock(time) {
  return time.slice(11, 16);
}

export function daysAfter(date, time) {
  return Math.round((Date.parse(time.slice(0, 10)) - Date.parse(date.slice(0, 10))) / 86_400_000);
}

export function secondsOf({ departure, arrival }) {
  return (Date.parse(arrival) - Date.parse(departure)) / 1000;
}

// The minutes between two clock readings as shown, so that 08:05 to 08:29 is never 25 min.
export function clockMinutes({ departure, arrival }) {
  const minute = (time) => Math.floor(Date.parse(time) / 60_000);
  return minute(arrival) - minute(departure);
}

// By how many minutes a leg's "departure" or "arrival" is late. Null without a prediction.
export function delayOf(leg, event) {
  const scheduled = leg[`scheduled_${event}`];
  return scheduled ? clockMinutes({ departure: scheduled, arrival: leg[event] }) : null;
}

export function duration(seconds) {
  const minutes = seconds > 0 ? Math.max(1, Math.round(seconds / 60)) : 0;
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  if (hours === 0) return `${rest} min`;
  return rest ? `${hours} h ${rest} min` : `${hours} h`;
}

// With seconds if another journey's would read the same, since that may be all that sets the two apart.
export function streetTime({ street_seconds: own }, journeys) {
  const isClose = journeys.some(({ street_seconds: other }) => other !== own && duration(other) === duration(own));
  return isClose ? `${Math.floor(own / 60)} min ${own % 60} s` : duration(own);
}

export function distance(meters) {
  return meters < 995 ? `${Math.max(10, Math.round(meters / 10) * 10)} m` : `${(meters / 1000).toFixed(1)} km`;
}

export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function dateSpan(dates) {
  const format = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });
  return format.formatRange(new Date(dates[0]), new Date(dates.at(-1)));
}

export function placeName(place) {
  return place.name || place.stop;
}

// A journey in one line, for screen readers and tooltips.
export function summary(journey, words) {
  const vehicles = count(journey.trips, "vehicle");
  return `${clock(journey.departure)} to ${clock(journey.arrival)}, ${vehicles}, ${duration(journey.street_seconds)} ${words.how}`;
}
