"""Several profiles of one store, of which each request picks one."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from tripod.bundle.naming import unknown_profile
from tripod.core.errors import TripodError
from tripod.planner.messages.reply import refusal
from tripod.planner.messages.request import Request
from tripod.planner.replying.replier import Answer

if TYPE_CHECKING:
    from tripod.planner.planner import Planner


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
        return answer_by_profile(requests, lambda profile, own: self.pick(profile).answer(own))

    def cache_key(self, request: Request) -> str | None:
        planner = self._planners.get(request.profile)
        return planner.cache_key(request) if planner else None


def answer_by_profile(
    requests: Sequence[Request], answer: Callable[[str | None, list[Request]], list[Answer]]
) -> list[Answer]:
    """The answers in order. `answer` gets each profile's requests, and may find that there is no such profile."""
    rows_of = defaultdict(list)
    for row, request in enumerate(requests):
        rows_of[request.profile].append(row)
    answers: dict[int, Answer] = {}
    for profile, rows in rows_of.items():
        try:
            answers.update(zip(rows, answer(profile, [requests[row] for row in rows]), strict=True))
        except TripodError as error:
            if error.status != "unknown_profile":
                raise
            answers |= {row: Answer(refusal(requests[row].id, error.status, error.message), {}) for row in rows}
    return [answers[row] for row in range(len(requests))]
