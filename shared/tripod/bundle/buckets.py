"""Opening an object store by its URL, and telling why it failed."""

import datetime as dt
import os
import re
from typing import TYPE_CHECKING, Any

from obstore.exceptions import BaseError
from obstore.store import ObjectStore, from_url

if TYPE_CHECKING:
    from obstore import ObjectMeta
    from obstore.store import RetryConfig, S3Credential

# Time ends the retries, not their number: throttling and a server's restart last for seconds.
RETRIES: "RetryConfig" = {
    "max_retries": 100,
    "retry_timeout": dt.timedelta(seconds=10),
    "backoff": {"init_backoff": dt.timedelta(seconds=0.2), "max_backoff": dt.timedelta(seconds=3), "base": 3},
}
# obstore renews credentials five minutes before they expire, and botocore has new ones ten minutes before.
_CREDENTIALS_LAST = dt.timedelta(minutes=9)


def open_bucket(url: str) -> ObjectStore:
    """obstore reads the `AWS_*` variables, but not the profiles in ~/.aws. As in Amazon's tools, keys come first."""
    profile = os.environ.get("AWS_PROFILE")
    if profile and url.startswith(("s3://", "s3a://")) and not os.environ.get("AWS_ACCESS_KEY_ID"):
        return from_url(url, retry_config=RETRIES, **_profile_options(profile))
    return from_url(url, retry_config=RETRIES)


def head(bucket: ObjectStore, path: str) -> "ObjectMeta":
    """An object's size and tag. A refusal of HEAD has no body, so GET is asked for the reason."""
    try:
        return bucket.head(path)
    except BaseError as error:
        if not re.search(r"\b40[013] [A-Z]", str(error)):
            raise
        return bucket.get(path).meta


def cause_of(error: Exception) -> str:
    """The error's first line. If the server named a code, that and its message, without the rest of its answer."""
    text = str(error)
    if code := re.search(r"<Code>(\w+)</Code>", text):
        message = re.search(r"<Message>([^<]+)</Message>", text)
        return f"{code[1]}: {message[1].rstrip('.')}" if message else code[1]
    return re.split(r"\n|: <\?xml", text)[0]


def _profile_options(name: str) -> dict[str, Any]:
    from botocore.exceptions import BotoCoreError, ClientError
    from botocore.session import Session

    try:
        session = Session(profile=name)
        profile, credentials = session.get_scoped_config(), session.get_credentials()
    except (BotoCoreError, ClientError) as error:
        raise ValueError(f"AWS_PROFILE: {error}") from error
    if credentials is None:
        raise ValueError(f"AWS_PROFILE: {name} has no credentials")

    def provide() -> "S3Credential":
        keys = credentials.get_frozen_credentials()
        return {
            "access_key_id": keys.access_key,
            "secret_access_key": keys.secret_key,
            "token": keys.token,
            "expires_at": dt.datetime.now(dt.UTC) + _CREDENTIALS_LAST,
        }

    options: dict[str, Any] = {"credential_provider": provide}
    if "region" in profile and not os.environ.keys() & {"AWS_REGION", "AWS_DEFAULT_REGION"}:
        options["region"] = profile["region"]
    if "endpoint_url" in profile and not os.environ.keys() & {"AWS_ENDPOINT", "AWS_ENDPOINT_URL"}:
        options["endpoint"] = profile["endpoint_url"]
    return options
