"""The settings of `tripod serve`."""

from pydantic import Field, field_validator

from tripod_services.process.settings import Port, ServingSettings


class GatewaySettings(ServingSettings):
    host: str = Field("127.0.0.1", description="The address to listen on.")
    port: Port = Field(8000, description="The port of the API, the map page, metrics and health checks.")
    max_pending: int = Field(256, ge=1, le=100_000, description="Requests that may run or wait; more are refused.")
    body_seconds: float = Field(10, gt=0, le=600, description="How long a request's body may take to arrive.")
    tile_url: str | None = Field(None, description="Map tiles to show under journeys: https://HOST/{z}/{x}/{y}.png.")
    tile_credit: str | None = Field(None, description="Text that credits the tiles' maker on the map.")

    @field_validator("tile_url")
    @classmethod
    def _is_a_template(cls, url: str | None) -> str | None:
        if url is not None and not (url.startswith(("http://", "https://", "/")) and "{z}" in url and "{x}" in url):
            raise ValueError("write it as https://HOST/{z}/{x}/{y}.png")
        return url
