"""Stop-to-stop shortcuts: the pairs of stops that some event-to-event shortcut joins."""

import numpy as np

from tripod.core.arrays import Int32Array
from tripod.core.jit import kernel
from tripod.core.network import StreetGraph
from tripod.core.scratch import with_room
from tripod.shortcuts.model import Shortcuts, street_time
from tripod.timetable.model import Timetable, event_at


def stop_shortcuts(timetable: Timetable, shortcuts: Shortcuts) -> StreetGraph:
    """A graph on the stops alone, without loops, its edges in order of their source."""
    stop_count = len(timetable.stop_first_call) - 1
    return StreetGraph(stop_count, stop_count, *_distinct_pairs(timetable, shortcuts))


@kernel
def _distinct_pairs(timetable: Timetable, shortcuts: Shortcuts) -> tuple[Int32Array, Int32Array, Int32Array]:
    stop_count = len(timetable.stop_first_call) - 1
    last_source = np.arange(stop_count)
    sources, targets, seconds = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int32)
    count = 0
    for stop in range(stop_count):
        room = count + stop_count
        sources, targets, seconds = with_room(sources, room), with_room(targets, room), with_room(seconds, room)
        for call in timetable.stop_call[timetable.stop_first_call[stop] : timetable.stop_first_call[stop + 1]]:
            for rank in range(timetable.call_trip_count[call]):
                event = event_at(timetable, call, rank)
                for shortcut in range(shortcuts.event_first[event], shortcuts.event_first[event + 1]):
                    target = timetable.event_stop[shortcuts.target[shortcut]]
                    if last_source[target] != stop and target != stop:
                        last_source[target] = stop
                        sources[count], targets[count], seconds[count] = (
                            stop,
                            target,
                            street_time(shortcuts, shortcut),
                        )
                        count += 1
    return sources[:count].copy(), targets[:count].copy(), seconds[:count].copy()
