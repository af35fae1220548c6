"""Measure Tripod, print the figures beside their targets, and save them."""

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import analyses, arrivals, country, growth, kafka, live, networks, new_york, porto
from benchmarks.figures import Figure, load_results, markdown, save_results
from benchmarks.workbench import DATA, ROOT, UnavailableError, Workbench, named_city, sample_town
from tripod_services.sample.town import MIN_SCALE

SECTIONS = {
    "porto-network": networks.porto,
    "build": porto.build,
    "batch": porto.batch,
    "options": porto.options,
    "route": porto.route,
    "matrix": porto.matrix,
    "travel-times": analyses.travel_times,
    "accessibility": analyses.accessibility,
    "r5": analyses.r5,
    "kafka": kafka.kafka,
    "live": live.porto,
    "arrivals": arrivals.compare,
    "memory": growth.memory,
    "growth": growth.regions,
    "new-york-build": new_york.build,
    "new-york-bundle": new_york.bundle,
    "new-york-worker": new_york.worker,
    "new-york-live": live.new_york,
    "new-york-network": networks.new_york,
    "towns": country.towns,
    "across": country.across,
    "country": country.country,
}


def _arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:18}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "bench", help="for stores and results.json")
    parser.add_argument("--smoke", action="store_true", help="tiny inputs, only to check that the sections run")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="measure nothing; draw the saved results")
    other = parser.add_argument_group("in place of Porto and New York, whose files TRIPOD_TEST_DATA names")
    other.add_argument("--sample", action="store_true", help="the sample town; the default without those files")
    other.add_argument("--gtfs", type=Path, action="append", metavar="FEED", help="a feed; may be repeated")
    other.add_argument("--osm", type=Path, metavar="MAP", help="the feeds' streets")
    other.add_argument("--date", metavar="YYYY-MM-DD", help="a date on which the feeds have service")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}")
    if (arguments.gtfs or arguments.osm or arguments.date) and not (arguments.gtfs and arguments.date):
        parser.error("a city of your own needs both --gtfs and --date")
    if arguments.gtfs and arguments.sample:
        parser.error("give --gtfs or --sample, not both")
    if missing := [path for path in (*(arguments.gtfs or []), arguments.osm) if path and not path.exists()]:
        parser.error(f"there is no file {missing[0]}")
    return arguments


def _workbench(arguments: argparse.Namespace) -> Workbench:
    folder = arguments.work / "smoke" if arguments.smoke else arguments.work
    if arguments.gtfs:
        city = named_city(arguments.gtfs, arguments.osm, arguments.date)
    elif arguments.sample or not (DATA / "data").is_dir():
        city = sample_town(folder, MIN_SCALE if arguments.smoke else 1)
    else:
        return Workbench(folder, arguments.smoke)
    print(f"{city.name} stands in for Porto and New York, without their targets.", file=sys.stderr)
    return Workbench(folder / city.name, arguments.smoke, city)


def _measure(bench: Workbench, name: str) -> Iterator[Figure]:
    try:
        for figure in SECTIONS[name](bench):
            yield figure.for_stand_in(bench.stand_in.name) if bench.stand_in else figure
    except UnavailableError as reason:
        print(f"The rest of {name} is skipped: {reason}.", file=sys.stderr)


def main() -> None:
    arguments = _arguments()
    bench = _workbench(arguments)
    saved = bench.folder / "results.json"
    results = load_results(saved)
    if arguments.plot:
        from benchmarks.plot import draw

        draw(results, arguments.plot)
    else:
        for name in arguments.sections or SECTIONS:
            started = time.monotonic()
            print(f"{name} ...", file=sys.stderr)
            results[name] = list(_measure(bench, name))
            save_results(saved, results)
            print(markdown(results[name]), flush=True)
            print(f"{name} took {time.monotonic() - started:.0f} s", file=sys.stderr)
    print(f"Saved in {saved}", file=sys.stderr)


if __name__ == "__main__":
    main()
