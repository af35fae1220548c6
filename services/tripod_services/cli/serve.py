"""`tripod serve`"""

from tripod_services.gateway.settings import GatewaySettings
from tripod_services.process.flags import settings_command


@settings_command
def serve(settings: GatewaySettings) -> None:
    """Serve the HTTP API and a map page, following the store's current version."""
    from tripod_services.gateway.app import run
    from tripod_services.process.logs import configure_logs

    configure_logs(settings.log_level)
    run(settings)
