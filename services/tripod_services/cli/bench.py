"""`tripod bench`: the algorithms on a network of plain arrays."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from tripod_services.cli.options import ThreadsOption


def bench(
    network: Annotated[Path, typer.Argument(help="An .npz file of trips, streets and queries.")],
    report: Annotated[Path | None, typer.Option(help="Write the times and every answer here, as JSON.")] = None,
    effort: Annotated[Literal["quick", "full"], typer.Option(help="One shortcut pass, or both.")] = "full",
    threads: ThreadsOption = None,
    limit: Annotated[int | None, typer.Option(min=1, help="Only so many of the queries.")] = None,
    algorithm: Annotated[
        list[str] | None,
        typer.Option(help="mctb and bm-tb (the default), tb, mcr, mcraptor, bm-raptor or raptor. May be repeated."),
    ] = None,
) -> None:
    """Time shortcuts and queries on a benchmark network. Queries run on one thread, best of three passes."""
    from rich.table import Table

    from tripod.core.threads import available_cores
    from tripod.search.queries import PHASES
    from tripod_services.bench.network import read_network
    from tripod_services.bench.runs import ALGORITHMS, Bench
    from tripod_services.cli.progress import compile_notice, progress_bars
    from tripod_services.cli.terminal import stdout

    algorithms = algorithm or ["mctb", "bm-tb"]
    if unknown := [name for name in algorithms if name not in ALGORITHMS]:
        raise typer.BadParameter(f"{unknown[0]!r} is none of {', '.join(ALGORITHMS)}.", param_hint="--algorithm")
    with compile_notice(), progress_bars() as progress:
        results = Bench(read_network(network, limit), effort, threads or available_cores(), progress).report(algorithms)
    if report:
        report.write_text(json.dumps(results))
    table = Table("Algorithm", "Journeys", "Mean ms", *PHASES, box=None)
    for name, result in results["algorithms"].items():
        figures = [result["mean_ms"], *result["phase_ms"].values()]
        table.add_row(name, f"{result['journeys']:.1f}", *(f"{figure:.3f}" for figure in figures))
    stdout.print(f"Hierarchy in {results['hierarchy_seconds']:.1f} s.", end=" ")
    passes = f"pass 1: {results['first_pass_seconds']:.1f} s, pass 2: {results['second_pass_seconds']:.1f} s"
    stdout.print(f"{results['shortcuts']:,} shortcuts in {results['shortcut_seconds']:.1f} s ({passes}).", end=" ")
    stdout.print(f"Augmented in {results['day_seconds']:.1f} s.")
    stdout.print(table)
