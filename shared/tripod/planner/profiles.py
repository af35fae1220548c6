"""Several profiles of one store, of which each request picks one."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

from tripod.bundle.naming import unknown_profile
from tripod.core.errors import TripodError
from tripod.planner.messages.reply import refusal
from tripod.planner.messages.request import Request
from tripod.planner.replying.columns import Form
from tripod.planner.replying.replier import Answer, Written

if TYPE_CHECKING:
    from tripod.planner.planner import Planner

Result = TypeVar("Result")


class Profiles:
    """The planners that a service holds. None is the unnamed profile."""

    def __init__(self, planners: Mapping[str | None, "Planner"]) -> None:
        self._planners = dict(planners)
        self.names = sorted(planners, key=lambda name: name or "")

    def pick(self, profile: str | None) -> "Planner":
        if profile not in self._planners:
            raise unknown_profile(profile, self.names)
        return self._planners[profile]

    def answer(self, requests: Sequence[Request]) -> list[Answer]:
        return [written.answer() for written in self.write(requests, "plain")]

    def write(self, requests: Sequence[Request], form: Form) -> list[Written]:
        return write_by_profile(requests, form, lambda profile, own: self.pick(profile).write(own, form))

    def cache_key(self, request: Request) -> str | None:
        return self.cache_keys([request])[0]

    def cache_keys(self, requests: Sequence[Request]) -> list[str | None]:
        return by_profile(requests, lambda profile, own: self.pick(profile).cache_keys(own), lambda *_: None)


def write_by_profile(
    requests: Sequence[Request], form: Form, write: Callable[[str | None, list[Request]], list[Written]]
) -> list[Written]:
    def refuse(request: Request, error: TripodError) -> Written:
        return Written.refusal(refusal(request.id, error.status, error.message), form)

    return by_profile(requests, write, refuse)


def by_profile(
    requests: Sequence[Request],
    handle: Callable[[str | None, list[Request]], list[Result]],
    refuse: Callable[[Request, TripodError], Result],
) -> list[Result]:
    """The results in order. `handle` gets each profile's requests, and may find that there is no such profile."""
    rows_of = defaultdict(list)
    for row, request in enumerate(requests):
        rows_of[request.profile].append(row)
    results: dict[int, Result] = {}
    for profile, rows in rows_of.items():
        try:
            results.update(zip(rows, handle(profile, [requests[row] for row in rows]), strict=True))
        except TripodError as error:
            if error.status != "unknown_profile":
                raise
            results |= {row: refuse(requests[row], error) for row in rows}
    return [results[row] for row in range(len(requests))]
