"""`tripod worker`"""

import asyncio
import sys

from tripod_services.process.flags import settings_command
from tripod_services.router.settings import WorkerSettings


@settings_command
def worker(settings: WorkerSettings) -> None:
    """Answer requests from Kafka, following the store's current version."""
    from tripod_services.process.logs import configure_logs
    from tripod_services.router.worker import Worker

    configure_logs(settings.log_level)
    # The event loop gives up the GIL at each socket call, and by default waits 5 ms to get it back from a search.
    sys.setswitchinterval(0.001)
    asyncio.run(Worker(settings).run())
