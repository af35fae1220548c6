// The journeys between two places: the list, the plot, and the ways to more of them.

import { plan } from "./api.js";
import { byId, spoken } from "./dom.js";
import { clock, count, summary } from "./format.js";
import { showList } from "./journey-list.js";
import { invitation } from "./notices.js";
import { bestFirst, shiftedTime } from "./paging.js";
import { showPlot } from "./plot.js";
import { addressOf, requestFor } from "./query.js";

const [found, snapshot, warning, list, rest, figure] = "found snapshot warning journeys rest plot".split(" ").map(byId);

function say(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

export class JourneysView {
  #map;
  #query;
  #journeys;

  constructor(map, change, refresh) {
    this.#map = map;
    for (const [id, direction] of Object.entries({ earlier: -1, later: 1 }))
      byId(id).addEventListener("click", async () => {
        const query = this.#query;
        const time = await shiftedTime(query, this.#journeys, direction);
        if (query === this.#query) change({ time });
      });
    rest.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      change({ all: this.#query.all ? "" : "true" });
    });
    snapshot.querySelector("button").addEventListener("click", refresh);
  }

  invitation({ from, to, words }) {
    return invitation(
      from ? "Now choose the destination" : to ? "Now choose the start" : "Where to?",
      `You get the trade-offs between arriving early, changing seldom and ${words.doing} little.`,
    );
  }

  // The reply, and in `others` how many journeys the link under the list leads to.
  async ask(query) {
    const request = { ...requestFor(query), shortlist: !query.all };
    const [reply, other] = await Promise.all([
      plan({ ...request, geometry: true }),
      plan({ ...request, shortlist: !request.shortlist, legs: false }),
    ]);
    return { ...reply, others: other.journeys?.length };
  }

  // Returns what a screen reader should say.
  show(reply, query) {
    const journeys = bestFirst(reply.journeys, query.sense);
    [this.#query, this.#journeys] = [query, journeys];
    const choose = (index) => {
      history.replaceState(null, "", addressOf({ ...query, journey: index + 1 }));
      select(index);
      this.#map.reveal(false);
    };
    const parts = [showList(list, journeys, query, choose), showPlot(figure, journeys, query, choose)];
    const select = (index) => {
      parts.forEach((part) => part(index));
      this.#map.draw(journeys[index], journeys);
    };
    select(journeys[query.journey - 1] ? query.journey - 1 : 0);

    const heading = count(journeys.length, "journey");
    say(found.querySelector("h2"), heading);
    say(warning, reply.message);
    snapshot.hidden = !reply.snapshot_time;
    say(snapshot.querySelector("span"), reply.snapshot_time && `Live times as of ${clock(reply.snapshot_time)}`);
    const offer = query.all ? `Show only the best ${reply.others}` : `Show all ${reply.others} journeys`;
    say(rest, reply.others && reply.others !== journeys.length ? offer : null);
    rest.href = addressOf({ ...query, all: query.all ? "" : "true", journey: null });
    figure.hidden = journeys.length < 2;
    found.hidden = false;
    return spoken(`${heading}. The first: ${summary(journeys[0], query.words)}. ${reply.message ?? ""}`);
  }

  clear() {
    this.#query = null;
    found.hidden = true;
    list.replaceChildren();
    this.#map.draw(null);
  }
}
