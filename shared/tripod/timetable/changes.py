"""The rules for changing vehicles in one timetable.

Calls that fall under other rules than the rest of their stop belong to a *twin* of it, zero seconds away. Every rule
is then one between two stops. Only the search for shortcuts takes twins for stops: queries see the real ones.
"""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, IndexArray, Int32Array, group_by, offsets
from tripod.core.checks import check_indices, check_lengths, check_offsets
from tripod.core.jit import signed, step
from tripod.core.network import FORBIDDEN, ChangeRules
from tripod.timetable.model import RANK_BITS, Timetable


class Changes(NamedTuple):
    twin_stop: Int32Array  # each stop is the twin of its own number; the others follow
    call_twin: IndexArray
    twin_first_rule: IndexArray
    rules: ChangeRules  # between twins, sorted by source, then target

    @classmethod
    def of(cls, twin_stop: Int32Array, call_twin: IndexArray, rules: ChangeRules) -> Self:
        order = np.lexsort((rules.rule_target, rules.rule_source))
        in_order = ChangeRules(rules.change_seconds, *(column[order] for column in rules[1:]))
        return cls(twin_stop, call_twin, offsets(np.bincount(rules.rule_source, minlength=len(twin_stop))), in_order)

    @classmethod
    def between_stops(cls, timetable: Timetable, rules: ChangeRules) -> Self:
        """For rules that need no twins."""
        return cls.of(np.arange(len(timetable.stop_first_call) - 1, dtype=np.int32), timetable.call_stop, rules)


def calling_at(timetable: Timetable, call_stop: IndexArray, stop_count: int) -> Timetable:
    """The same routes and events at other stops."""
    first, calls = group_by(call_stop, stop_count)
    event_stop = call_stop[timetable.event_slot >> RANK_BITS]
    return timetable._replace(call_stop=call_stop, stop_first_call=first, stop_call=calls, event_stop=event_stop)


@step
def gap_between(changes: Changes, alighted: int, boarded: int, street_seconds: int) -> int:
    """The seconds that a change between two calls needs, or NEVER."""
    rules, source, target = changes.rules, changes.call_twin[alighted], changes.call_twin[boarded]
    low, high = signed(changes.twin_first_rule[source]), signed(changes.twin_first_rule[source + 1])
    while low < high:
        middle = (low + high) >> 1
        if rules.rule_target[middle] == target:
            least = rules.rule_seconds[middle]
            return NEVER if least == FORBIDDEN else max(least, street_seconds)
        low, high = (middle + 1, high) if rules.rule_target[middle] < target else (low, middle)
    return street_seconds + rules.change_seconds


def check_changes(changes: Changes, timetable: Timetable) -> None:
    """Raise ValueError unless kernels can safely run on these arrays."""
    twins = len(changes.twin_stop)
    check_lengths("calls at twins", len(timetable.call_stop), changes.call_twin)
    check_indices("stops of twins", len(timetable.stop_first_call) - 1, changes.twin_stop)
    check_indices("twins", twins, changes.call_twin, changes.rules.rule_source, changes.rules.rule_target)
    check_offsets("rules", twins, changes.twin_first_rule, *changes.rules[1:])
