"""Settings that several services have. Field `some_name` is `--some-name` and `TRIPOD_SOME_NAME`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, FilePath, SecretStr, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tripod.core.threads import available_cores
from tripod_services.process.profiles import Profile, parse_profiles, split_profiles

Topic = Annotated[str, Field(pattern=r"^[A-Za-z0-9._-]{1,249}$")]
Port = Annotated[int, Field(ge=1, le=65535)]
ProfileEntries = Annotated[list[str], NoDecode, BeforeValidator(split_profiles)]


def _split_at_commas(value: str | list[str]) -> list[str]:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


Several = Annotated[
    list[str], NoDecode, BeforeValidator(_split_at_commas)
]  # a repeated flag, or a variable with commas


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="TRIPOD_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True, allow_inf_nan=False
    )


class ServiceSettings(Settings):
    """Any long-running process."""

    store: str = Field("./tripod-store", description="A folder or an object-store URL.")
    threads: int = Field(default_factory=available_cores, ge=1, le=1024, description="Threads; all cores by default.")
    log_level: Literal["debug", "info", "warning", "error"] = Field("info", description="The least that is logged.")
    profile: ProfileEntries = Field(
        default_factory=list, description="A profile of the store, or - for the unnamed one. Repeat it; all by default."
    )

    @property
    def profile_options(self) -> dict[Profile, dict[str, str]]:
        """Each profile that is named, with the build options that follow its name. Only builds heed those."""
        return parse_profiles(self.profile)


class ServingSettings(ServiceSettings):
    """A process that answers requests."""

    poll_seconds: float = Field(5, gt=0, le=86_400, description="How often to look for a new version in the store.")
    live_poll_seconds: float = Field(0.25, gt=0, le=3600, description="The same for the next live version.")
    redis_url: SecretStr | None = Field(None, description="redis:// or rediss:// URL of the cache; none if unset.")
    cache_seconds: int = Field(3600, ge=1, le=10**8, description="How long a reply stays in the cache.")
    cache_timeout_seconds: float = Field(0.1, gt=0, le=60, description="How long to wait for the cache.")


class MetricsSettings(Settings):
    """A process with a listener of its own for /metrics, /healthz and /readyz."""

    metrics_host: str = Field("127.0.0.1", description="The address to serve metrics and health checks on.")
    metrics_port: Port = Field(9464, description="The port to serve metrics and health checks on.")


class KafkaSettings(Settings):
    """How to reach the brokers, and the names of the topics."""

    kafka_bootstrap: str = Field(
        "127.0.0.1:9092", pattern=r"^[\w.\[\]:-]+(,[\w.\[\]:-]+)*$", description="Brokers as HOST:PORT, with commas."
    )
    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = Field(
        "PLAINTEXT", description="Whether to use TLS, SASL or both."
    )
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = Field(
        "PLAIN", description="How to log in."
    )
    kafka_username: str | None = Field(None, description="The SASL user.")
    kafka_password: SecretStr | None = Field(None, description="The SASL password. Prefer the variable to the flag.")
    kafka_ca_file: FilePath | None = Field(None, description="PEM certificates to trust in place of the system's.")
    kafka_cert_file: FilePath | None = Field(None, description="A PEM client certificate, for mutual TLS.")
    kafka_key_file: FilePath | None = Field(None, description="The client certificate's PEM key.")
    request_topic: Topic = Field("tripod.requests", description="Where requests are sent.")
    reply_topic: Topic = Field("tripod.replies", description="Where replies go unless a request names another topic.")
    dead_letter_topic: Topic = Field("tripod.dead-letters", description="Where messages without a usable id go.")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.kafka_security_protocol.startswith("SASL") and not (self.kafka_username and self.kafka_password):
            raise ValueError("SASL needs TRIPOD_KAFKA_USERNAME and TRIPOD_KAFKA_PASSWORD")
        if len({self.request_topic, self.reply_topic, self.dead_letter_topic}) < 3:
            raise ValueError("the request, reply and dead-letter topics must differ")
        return self
