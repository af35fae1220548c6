"""Reading the map while the feeds are read."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from tripod.building.recipe import Recipe
from tripod.building.workshop import Workshop
from tripod.core.errors import TripodError
from tripod.streets.network import MapReader
from tripod.streets.reading.street_map import read_map

# Reading cannot be stopped, so a larger map would hold up the report of a mistake in a feed for too long.
MOST_BYTES = 20_000_000


@contextmanager
def map_reader(workshop: Workshop, recipe: Recipe) -> Iterator[MapReader]:
    """A reader of the recipe's map, which may have begun already. Errors wait until it is called."""
    if recipe.osm is None or not _is_worth_it(workshop, recipe):
        yield read_map
        return
    with ThreadPoolExecutor(1, thread_name_prefix="tripod") as pool:
        pending = [pool.submit(read_map, recipe.osm, recipe.mode)]
        yield lambda osm, mode: pending.pop().result()  # popped, so that the map is freed once it is used


def _is_worth_it(workshop: Workshop, recipe: Recipe) -> bool:
    """Only for a first version: a later one usually finds its streets in the store."""
    if workshop.threads > 1 and recipe.osm:
        with suppress(OSError, TripodError):  # the build reports these in their turn
            return recipe.osm.stat().st_size <= MOST_BYTES and workshop.store.current() is None
    return False
