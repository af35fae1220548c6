// Calls to the server. Addresses are relative, so the page also works behind a path prefix.

// Always resolves. A failure has a `status` and a `message`, like the server's own.
async function call(address, options) {
  try {
    return await (await fetch(address, options)).json();
  } catch {
    return { status: "unreachable", message: "Check that it is still running, and your connection." };
  }
}

function get(path, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => (value ?? "") !== "");
  return call(`${path}?${new URLSearchParams(given)}`);
}

function listOf(answer) {
  return Array.isArray(answer) ? answer : [];
}

export function loadSetup(profile) {
  return get("map/setup", { profile });
}

export function loadTile(zoom, x, y, { schedule, profile }) {
  return get(`map/streets/${zoom}/${x}/${y}`, { version: schedule, profile });
}

export async function findStop(id, profile) {
  return listOf(await get("stops", { q: id, limit: 1, profile })).find(({ stop }) => stop === id);
}

export async function findPlaces(text, profile) {
  return listOf(await get("map/places", { q: text, profile }));
}

export function loadIsochrones(parameters) {
  return get("isochrones", parameters);
}

export function plan(request) {
  return call("route", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
  });
}
