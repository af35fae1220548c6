"""Kafka's failures as sentences that say what to change."""

import ssl

from aiokafka import errors

from tripod.core.errors import TripodError
from tripod_services.process.settings import KafkaSettings

UNAVAILABLE = "kafka_unavailable"  # the only status that waiting can cure


def unreachable(settings: KafkaSettings) -> TripodError:
    return TripodError(
        UNAVAILABLE,
        f"No Kafka broker accepts a connection at {settings.kafka_bootstrap}: "
        "check TRIPOD_KAFKA_BOOTSTRAP and the TLS and SASL settings.",
    )


def explained(error: BaseException, settings: KafkaSettings) -> TripodError:
    match error:
        case TripodError():
            return error
        case errors.SaslAuthenticationFailed():
            return _refused(
                f"the password of the user {settings.kafka_username}",
                "check TRIPOD_KAFKA_USERNAME, TRIPOD_KAFKA_PASSWORD and TRIPOD_KAFKA_SASL_MECHANISM",
            )
        case errors.UnsupportedSaslMechanismError():
            return _refused(
                f"the SASL mechanism {settings.kafka_sasl_mechanism}",
                "set TRIPOD_KAFKA_SASL_MECHANISM to one that the brokers have enabled",
            )
        case errors.IllegalSaslStateError():
            return _refused("SASL at this address", "check TRIPOD_KAFKA_SECURITY_PROTOCOL and the port")
        case errors.GroupAuthorizationFailedError():
            return _refused("access to the consumer group", "grant this user Read on the group TRIPOD_GROUP")
        case errors.TopicAuthorizationFailedError():
            topic = f"the topic {error.args[0]}" if error.args else "a topic"
            return _refused(f"access to {topic}", "grant this user the ACLs that docs/operations.md lists")
        case errors.InvalidSessionTimeoutError():
            return _refused(
                "the length of the session",
                "set TRIPOD_SESSION_SECONDS between the brokers' group.min.session.timeout.ms "
                "(6 s by default) and group.max.session.timeout.ms",
            )
        case ssl.SSLCertVerificationError():
            return TripodError(
                "invalid_setting",
                f"The broker's certificate is not trusted ({error.verify_message}): check TRIPOD_KAFKA_CA_FILE.",
            )
        case errors.KafkaConnectionError() | OSError() | ValueError():
            return unreachable(settings)
    return TripodError(UNAVAILABLE, f"Kafka failed with {error!r}: check the brokers.")


def _refused(what: str, fix: str) -> TripodError:
    return TripodError("kafka_refused", f"Kafka refuses {what}: {fix}.")
