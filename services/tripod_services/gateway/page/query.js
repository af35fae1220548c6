// The page's state is a query: the strings of its URL. Places are "LAT,LON" or "stop:ID", as on the command line.

export const ENDS = ["from", "to"];
export const OPTIONS = ["algorithm", "window", "vehicles", "street", "live"];

export function readQuery() {
  const { depart, arrive, ...rest } = Object.fromEntries(new URLSearchParams(location.search));
  return { ...rest, sense: arrive ? "arrive" : "depart", time: arrive || depart };
}

export function addressOf(query) {
  const own = (...names) => names.map((name) => [name, query[name]]);
  const entries = [
    ...own("view", "from", "from_name", "to", "to_name"),
    [query.sense, query.time],
    ...own("minutes", "profile", ...OPTIONS, "all", "journey"),
  ];
  const search = new URLSearchParams(entries.filter(([, value]) => value)).toString();
  return `?${search.replaceAll("%2C", ",").replaceAll("%3A", ":")}`;
}

// The changes that put an end at a place. Only a point found by its name has one.
export function movedTo(end, place, name) {
  return { [end]: place, [`${end}_name`]: name };
}

export function placeAt({ lat, lng }) {
  return `${lat.toFixed(5)},${lng.toFixed(5)}`;
}

// `{stop}` or `{lat, lon}`, as a request has it; null if the text is neither.
export function parsePlace(text = "") {
  if (text.startsWith("stop:")) return { stop: text.slice(5) };
  const numbers = text.match(/^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*$/);
  return numbers && { lat: Number(numbers[1]), lon: Number(numbers[2]) };
}

// What is not a number is sent as it is, so that the server names the mistake.
function amount(text, factor = 1) {
  if (!text) return undefined;
  return Number.isFinite(Number(text)) ? Math.round(text * factor) : text;
}

// The fields that journeys and isochrones share.
export function limitsOf(query) {
  return {
    window_minutes: amount(query.window),
    max_trips: amount(query.vehicles),
    max_street_seconds: amount(query.street, 60),
    profile: query.profile || undefined,
    live: query.live === "false" ? false : undefined,
  };
}

export function requestFor(query) {
  return {
    origin: parsePlace(query.from) ?? query.from,
    destination: parsePlace(query.to) ?? query.to,
    [query.sense]: query.time,
    algorithm: query.algorithm || undefined,
    ...limitsOf(query),
  };
}

// Now, in the timetable's zone; or the morning of its first date, if it does not cover today.
export function defaultTime({ timezone, dates }) {
  const now = new Date().toLocaleString("sv-SE", { timeZone: timezone }).replace(" ", "T").slice(0, 16);
  return dates.includes(now.slice(0, 10)) ? now : `${dates[0]}T08:00`;
}
