"""Measure Tripod, print the figures beside their targets, and save them."""

import argparse
import sys
import time
from pathlib import Path

from benchmarks import analyses, arrivals, growth, kafka, networks, new_york, porto
from benchmarks.figures import load_results, markdown, save_results
from benchmarks.workbench import ROOT, Workbench

SECTIONS = {
    "porto-network": networks.porto,
    "build": porto.build,
    "batch": porto.batch,
    "route": porto.route,
    "matrix": porto.matrix,
    "travel-times": analyses.travel_times,
    "accessibility": analyses.accessibility,
    "r5": analyses.r5,
    "kafka": kafka.kafka,
    "arrivals": arrivals.compare,
    "memory": growth.memory,
    "growth": growth.regions,
    "new-york-build": new_york.build,
    "new-york-worker": new_york.worker,
    "new-york-network": networks.new_york,
}


def main() -> None:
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
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}")

    bench = Workbench(arguments.work / "smoke" if arguments.smoke else arguments.work, arguments.smoke)
    saved = bench.folder / "results.json"
    results = load_results(saved)
    if arguments.plot:
        from benchmarks.plot import draw

        draw(results, arguments.plot)
    else:
        for name in arguments.sections or SECTIONS:
            started = time.monotonic()
            print(f"{name} ...", file=sys.stderr)
            results[name] = list(SECTIONS[name](bench))
            save_results(saved, results)
            print(f"{name} took {time.monotonic() - started:.0f} s", file=sys.stderr)
    print(markdown(figure for name in arguments.sections or SECTIONS for figure in results.get(name, [])))
    print(f"Saved in {saved}", file=sys.stderr)


if __name__ == "__main__":
    main()
