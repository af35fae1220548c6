// Ties the parts together. Every change goes into the URL, and the page is then drawn from the URL.

import { findStop, loadSetup } from "./api.js";
import { byId } from "./dom.js";
import { SearchForm } from "./form.js";
import { STREET_WORDS, count, dateSpan, placeName } from "./format.js";
import { JourneysView } from "./journeys-view.js";
import { JourneyMap } from "./map.js";
import { isPassing, problem } from "./notices.js";
import { ENDS, addressOf, defaultTime, movedTo, parsePlace, readQuery } from "./query.js";
import { ReachView } from "./reach-view.js";

const RETRY_MILLISECONDS = 2000;

const [results, notice] = ["results", "notice"].map(byId);
const pause = () => new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));

async function waitForSetup() {
  for (;;) {
    const answer = await loadSetup(readQuery().profile);
    if (!answer.status) return answer;
    notice.replaceChildren(problem(answer));
    await pause();
  }
}

let setup = await waitForSetup();
let latestSearch = 0;
const form = new SearchForm(currentQuery, change);
const map = new JourneyMap(
  byId("map"),
  setup,
  (place) => change(movedTo(readQuery().from && currentQuery().view !== "reach" ? "to" : "from", place)),
  (end, place) => change(movedTo(end, place)),
);
const views = {
  journeys: new JourneysView(map, change, () => search({ closely: false })),
  reach: new ReachView(map),
};

function currentQuery() {
  const query = readQuery();
  return {
    ...query,
    time: query.time || defaultTime(setup),
    // A store may have named profiles alone.
    profile: query.profile || (setup.profiles.includes(null) ? "" : setup.profiles[0]),
  };
}

function change(changes) {
  history.pushState(null, "", addressOf({ ...currentQuery(), ...changes, journey: null }));
  search({ closely: "view" in changes });
}

function describeBundle() {
  const estimates = setup.has_map ? [] : ["no street map, so ways to stops are estimates"];
  const facts = [dateSpan(setup.dates), setup.timezone, count(setup.stops, "stop"), ...estimates];
  byId("about").textContent = facts.join(" · ");
  form.describe(setup);
  map.describe(setup);
}

// What a field shows for a place, and where its marker goes.
async function lookUp(query, end) {
  const [text, place] = [query[end] ?? "", parsePlace(query[end])];
  if (!place) return { text };
  if (!place.stop)
    return { text: query[`${end}_name`] || `${place.lat}, ${place.lon}`, point: Math.abs(place.lat) <= 90 && place };
  const stop = await findStop(place.stop, query.profile);
  return { text: stop ? placeName(stop) : text, point: stop };
}

async function search({ closely }) {
  const [query, number] = [currentQuery(), ++latestSearch];
  const [view, ends] = query.view === "reach" ? [views.reach, ["from"]] : [views.journeys, ENDS];
  form.show(query);
  results.ariaBusy = "true";
  const [answer, ...places] = await Promise.all([
    ends.every((end) => query[end]) && view.ask(query),
    ...ENDS.map((end) => lookUp(query, end)),
  ]);
  const isNewVersion = answer?.bundle_version && ![setup.version, setup.schedule].includes(answer.bundle_version);
  const newer = (isNewVersion || query.profile !== (setup.profile ?? "")) && (await loadSetup(query.profile));
  if (number !== latestSearch) return;
  results.ariaBusy = "false";
  if (newer && !newer.status) setup = newer;
  describeBundle();

  // A search by name does not find a station's platforms, but a journey knows where they are.
  const legs = answer?.journeys?.[0]?.legs;
  ENDS.forEach((end, at) => {
    form.showPlace(end, places[at].text);
    map.mark(end, ends.includes(end) && (places[at].point || legs?.at(-at)?.[end]));
  });
  const names = places.slice(0, ends.length).map(({ text }) => text);
  document.title = answer ? `${names.join(" to ")} · Tripod` : "Tripod";

  const context = { ...query, words: STREET_WORDS[setup.mode] };
  const failed = answer?.status && answer.status !== "ok";
  Object.values(views).forEach((each) => (each !== view || !answer || failed) && each.clear());
  notice.replaceChildren(!answer ? view.invitation(context) : failed ? problem(answer) : view.show(answer, context));
  map.reveal(closely);

  if (failed && isPassing(answer)) {
    await pause();
    if (number === latestSearch) search({ closely: false });
  }
}

addEventListener("popstate", () => search({ closely: false }));
describeBundle();
search({ closely: true });
