// The search form. It shows a query, and reports what is changed in it.

import { findPlaces } from "./api.js";
import { byId, html } from "./dom.js";
import { STREET_WORDS } from "./format.js";
import { PlaceField } from "./place-field.js";
import { ENDS, OPTIONS, movedTo } from "./query.js";

const CONTROLS = ["view", "sense", "time", "minutes", "profile", ...OPTIONS];

export class SearchForm {
  #form = byId("query");
  #fields = {};
  #currentQuery;

  constructor(currentQuery, change) {
    this.#currentQuery = currentQuery;
    const find = (text) => findPlaces(text, currentQuery().profile);
    for (const end of ENDS)
      this.#fields[end] = new PlaceField(byId(end), find, (place, name) => change(movedTo(end, place, name)));
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    byId("panel").addEventListener("change", ({ target: { name, value } }) => {
      // A date that is half typed has no value yet.
      if (CONTROLS.includes(name) && (value || name !== "time")) change({ [name]: value });
    });
    byId("swap").addEventListener("click", () => {
      const { from, from_name, to, to_name } = currentQuery();
      change({ ...movedTo("from", to, to_name), ...movedTo("to", from, from_name) });
    });
    this.#form.inert = false;
  }

  // Offers what the timetable has: its dates, its profiles and live times.
  describe({ dates, mode, profiles, snapshot_time }) {
    const [{ time, profile }, query] = [this.#form.elements, this.#currentQuery()];
    byId("street-word").textContent = STREET_WORDS[mode].how;
    const [min, max] = [`${dates[0]}T00:00`, `${dates.at(-1)}T23:59`];
    if (time.min !== min || time.max !== max) Object.assign(time, { min, max });
    // A profile that the store lacks is listed too, or no other could be chosen in its place.
    const names = [...new Set([...profiles.map((name) => name ?? ""), query.profile])];
    if (String(names) !== String([...profile.options].map(({ value }) => value)))
      profile.replaceChildren(...names.map((name) => html("option", { value: name }, name || "standard")));
    profile.value = query.profile;
    byId("profile").hidden = names.length < 2;
    byId("live").hidden = !snapshot_time && !query.live;
  }

  show(query) {
    for (const name of CONTROLS) {
      const control = this.#form.elements[name];
      if (control.value !== (query[name] ?? "")) control.value = query[name] ?? "";
    }
    const inUse = OPTIONS.filter((name) => query[name]).length;
    this.#form.querySelector("summary").textContent = inUse ? `Options (${inUse})` : "Options";
    const view = query.view === "reach" ? "reach" : "journeys";
    for (const part of this.#form.querySelectorAll("[data-view]")) part.hidden = part.dataset.view !== view;
  }

  showPlace(end, text) {
    this.#fields[end].show(text);
  }
}
