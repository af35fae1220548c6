"""`tripod preprocessor`"""

import signal
import sys

from tripod_services.cli.terminal import stdout
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.process.flags import settings_command


@settings_command
def preprocessor(settings: PreprocessorSettings) -> None:
    """Build from feeds that changed, check the result and publish it; once, or watching."""
    from tripod_services.preprocessor.service import run_once, watch
    from tripod_services.process.logs import configure_logs

    configure_logs(settings.log_level)
    # A container's first process ignores SIGTERM unless it has a handler. A build may stop at any moment.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(0 if settings.watch else 128 + number))
    if settings.watch:
        watch(settings)
    for profile, (result, version) in run_once(settings):
        stdout.print(f"{result} {version}" + (f" {profile}" if profile else ""))
