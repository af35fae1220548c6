// A text field for a place: it suggests stops, streets and places by name, and takes "LAT,LON" and "stop:ID" as they are.

import { html } from "./dom.js";
import { placeName } from "./format.js";
import { parsePlace, placeAt } from "./query.js";

const TYPING_MILLISECONDS = 120;

function describe({ kind, near }) {
  const words = kind[0].toUpperCase() + kind.slice(1);
  return near ? `${words} near ${near}` : words;
}

export class PlaceField {
  #input;
  #list;
  #find;
  #onChoose;
  #shown = "";
  #places = [];
  #active = 0;
  #timer;

  // `find(text)` gives the suggestions, and `onChoose(place, name)` hears of a choice.
  constructor(element, find, onChoose) {
    this.#find = find;
    this.#onChoose = onChoose;
    this.#input = element.querySelector("input");
    this.#list = html("ul", { id: `${element.id}-places`, class: "suggestions", role: "listbox", hidden: "" });
    this.#list.ariaLabel = "Suggestions";
    element.append(this.#list);
    Object.assign(this.#input, {
      role: "combobox",
      ariaAutoComplete: "list",
      ariaExpanded: "false",
      spellcheck: false,
    });
    this.#input.setAttribute("aria-controls", this.#list.id);
    this.#input.addEventListener("focus", () => this.#input.select());
    this.#input.addEventListener("input", () => this.#typed());
    this.#input.addEventListener("keydown", (event) => this.#pressed(event));
    this.#input.addEventListener("blur", () => this.#commitText());
    // Keeps the focus in the field, or the list would close before the click lands.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(text) {
    const isBeingEdited = document.activeElement === this.#input && this.#input.value !== this.#shown;
    this.#shown = text;
    if (!isBeingEdited) this.#input.value = text;
  }

  #typed() {
    clearTimeout(this.#timer);
    this.#places = [];
    this.#timer = setTimeout(() => this.#suggest(), TYPING_MILLISECONDS);
  }

  async #suggest() {
    const text = this.#input.value;
    if (!text.trim() || parsePlace(text)) return this.#close();
    const places = await this.#find(text);
    if (text !== this.#input.value || document.activeElement !== this.#input) return;
    this.#places = places;
    const option = (row, attributes, ...content) =>
      html("li", { id: `${this.#list.id}-${row}`, role: "option", ...attributes }, content);
    const rows = places.map((place, row) =>
      option(
        row,
        { onclick: () => this.#choose(place) },
        html("span", {}, placeName(place)),
        html("small", {}, place.stop ? `Stop ${place.stop}` : describe(place)),
      ),
    );
    const nothing = option(0, { class: "muted", "aria-disabled": true }, "Nothing has that name");
    this.#list.replaceChildren(...(rows.length ? rows : [nothing]));
    this.#input.setAttribute("aria-activedescendant", this.#list.firstChild.id);
    this.#list.hidden = false;
    this.#input.ariaExpanded = "true";
    this.#activate(0);
  }

  #activate(row) {
    if (!this.#places.length) return;
    this.#active = (row + this.#places.length) % this.#places.length;
    [...this.#list.children].forEach((option, at) => (option.ariaSelected = String(at === this.#active)));
    this.#input.setAttribute("aria-activedescendant", this.#list.children[this.#active].id);
    this.#list.children[this.#active].scrollIntoView({ block: "nearest" });
  }

  async #pressed(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      this.#activate(this.#active + step);
    } else if (event.key === "Escape") {
      this.#input.value = this.#shown;
      this.#close();
    } else if (event.key === "Enter" && this.#input.value !== this.#shown) {
      if (!this.#places.length) await this.#suggest();
      if (this.#places.length) this.#choose(this.#places[this.#active]);
      else if (this.#list.hidden) this.#commitText();
    }
  }

  #choose(place) {
    this.#input.value = this.#shown = placeName(place);
    this.#close();
    if (place.stop) this.#onChoose(`stop:${place.stop}`);
    else this.#onChoose(placeAt({ lat: place.lat, lng: place.lon }), place.name);
  }

  // Coordinates, an id or nothing become the place. Half a name does not.
  #commitText() {
    const text = this.#input.value.trim();
    this.#close();
    if (text === this.#shown.trim()) return;
    if (text && !parsePlace(text)) {
      this.#input.value = this.#shown;
    } else {
      this.#shown = this.#input.value;
      this.#onChoose(text);
    }
  }

  #close() {
    clearTimeout(this.#timer);
    this.#places = [];
    this.#list.hidden = true;
    this.#input.ariaExpanded = "false";
    this.#input.removeAttribute("aria-activedescendant");
  }
}
