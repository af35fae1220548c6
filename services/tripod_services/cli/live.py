"""`tripod live`"""

import signal
import sys

from tripod_services.cli.terminal import inert, stderr, stdout
from tripod_services.live.settings import LiveSettings
from tripod_services.process.flags import settings_command


@settings_command
def live(settings: LiveSettings) -> None:
    """Apply GTFS-Realtime snapshots to the current version and publish the result; once, or watching."""
    from tripod_services.live.service import run_once, watch
    from tripod_services.process.logs import configure_logs

    configure_logs(settings.log_level)
    # A container's first process ignores SIGTERM unless it has a handler. An update may stop at any moment.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(0 if settings.watch else 128 + number))
    if settings.watch:
        watch(settings)
    for profile, result in run_once(settings):
        stdout.print(f"published {result.version}" + (f" {profile}" if profile else ""))
        for finding in result.report:
            line = f"{finding['kind']:>11} {finding['count']:>7,} {finding['message']}"
            stderr.print(
                inert(line + (f", such as {finding['example']}" if finding["example"] else "")), soft_wrap=True
            )
