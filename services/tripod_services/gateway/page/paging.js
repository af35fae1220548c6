// Earlier and later: the time to search from, so that the next journey that way comes first.

import { plan } from "./api.js";
import { requestFor } from "./query.js";

const MINUTE = 60_000;
const PLAIN_STEP_MINUTES = 15; // where no vehicle sets the step

export function bestFirst(journeys, sense) {
  if (sense === "depart") return journeys;
  return [...journeys].sort((a, b) => Date.parse(b.departure) - Date.parse(a.departure));
}

// A local time as a number, whatever its offset and the browser's zone.
function onClock(time) {
  return Date.parse(`${time.slice(0, 19).replace(/[+Z].*/, "")}Z`);
}

function firstRide(journeys, sense) {
  return bestFirst(journeys ?? [], sense).find(({ trips }) => trips > 0);
}

// `direction` is 1 for later and -1 for earlier.
export async function shiftedTime(query, journeys, direction) {
  const departs = query.sense === "depart";
  const [asked, found, onwards] = departs ? ["departure", "arrival", 1] : ["arrival", "departure", -1];
  const [now, best, window] = [onClock(query.time), firstRide(journeys, query.sense), Number(query.window)];
  let time = NaN;
  if (window) {
    time = now + direction * window * MINUTE;
  } else if (best && direction === onwards) {
    time = onClock(best[asked]) + direction * 1000; // just miss it
  } else if (best) {
    // The journey before this one is the last to arrive before it, which is a search the other way round.
    const sense = departs ? "arrive" : "depart";
    const limit = new Date(Date.parse(best[found]) + direction * MINUTE).toISOString();
    const reply = await plan({ ...requestFor({ ...query, sense, time: limit }), shortlist: true, legs: false });
    const next = firstRide(reply.journeys, sense);
    if (next) time = onClock(next[asked]);
  }
  if (!(direction * (time - now) > 0)) time = now + direction * PLAIN_STEP_MINUTES * MINUTE;
  const minute = (direction > 0 ? Math.ceil : Math.floor)(time / MINUTE);
  return new Date(minute * MINUTE).toISOString().slice(0, 16);
}
