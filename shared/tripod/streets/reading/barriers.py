"""Gates, walls, doors and kerbs on the nodes of ways: whom they stop, and which ways they cut."""

import polars as pl

from tripod.streets.model import Mode
from tripod.streets.reading.tags import Right, Tags, has_high_kerb, right, right_or_open, suits_wheelchairs

SOLID = {"yes", "wall", "fence", "wire_fence", "hedge", "retaining_wall", "city_wall", "guard_rail", "handrail"}
FOR_WALKERS_ONLY = {"stile", "kissing_gate", "turnstile", "full-height_turnstile"}
IN_A_WHEELCHAIRS_WAY = FOR_WALKERS_ONLY | {"step", "horse_stile", "log", "debris"}
FEATURE_KEYS = ("highway", "railway", "public_transport", "amenity", "shop", "tourism", "leisure")


def is_crossing(tags: Tags) -> bool:
    """Its tags speak of crossing the road, not of going along it."""
    return tags.get("highway") == "crossing" and tags.get("barrier", "kerb") == "kerb"


def _is_on_the_way(tags: Tags) -> bool:
    """The access tags of a stop or a shop are about using it, not about passing it."""
    is_passed = tags.get("highway") in ("elevator", "steps") or tags.get("railway", "").endswith("_entrance")
    return is_passed or "barrier" in tags or "entrance" in tags or not any(key in tags for key in FEATURE_KEYS)


def _on_foot(tags: Tags) -> Right:
    named, general = right(tags, "foot"), right(tags, "access")
    if named is not None:
        return named
    if general is not None and general != Right.OPEN:
        return general
    for_emergencies = "emergency" in (tags.get("entrance"), tags.get("exit"))
    if tags.get("locked") == "yes" or (general is None and (tags.get("barrier") in SOLID or for_emergencies)):
        return Right.CLOSED
    return Right.OPEN


def _stops_wheelchairs(tags: Tags) -> bool:
    in_the_way = tags.get("barrier") in IN_A_WHEELCHAIRS_WAY or tags.get("highway") == "steps" or has_high_kerb(tags)
    return tags.get("wheelchair") == "no" or (in_the_way and not suits_wheelchairs(tags))


def right_to_pass(tags: Tags, mode: Mode) -> Right:
    """Who gets past a node with these tags."""
    if is_crossing(tags):
        return Right.CLOSED if mode == "wheelchair" and _stops_wheelchairs(tags) else Right.OPEN
    if not _is_on_the_way(tags):
        return Right.OPEN
    if mode == "bike" and right(tags, "bicycle") is not None:
        return right_or_open(tags, "bicycle")
    if mode == "bike" and tags.get("barrier") in FOR_WALKERS_ONLY:
        return Right.CLOSED
    return Right.CLOSED if mode == "wheelchair" and _stops_wheelchairs(tags) else _on_foot(tags)


def barred_ways(nodes: pl.DataFrame, barriers: pl.DataFrame) -> pl.DataFrame:
    """Each `way` that a barrier cuts at a `node`, with the `right` to pass it.

    `nodes` has the `way`, `node` and `rank` (low for a prominent way) of all ways, the closed ones too.
    A gate that is drawn on a junction is meant for the lesser ways, so the one that runs past it stays whole.
    """
    way = pl.col("way")
    sides = (way == way.shift(1)).fill_null(False).cast(pl.Int32) + (way == way.shift(-1)).fill_null(False)
    met = nodes.select("way", "node", "rank", sides=sides).join(barriers, on="node")
    met = met.with_columns(rank=2 * pl.col("rank") + (pl.col("sides") == 1))
    leads = pl.col("rank") == pl.col("rank").min().over("node")
    met = met.with_columns(leads=leads)
    runs_past = (pl.col("sides").filter("leads").sum() >= 2) & (~pl.col("leads").all() | pl.col("crossing").first())
    return met.filter(~(pl.col("leads") & runs_past.over("node"))).select("way", "node", "right").unique()
