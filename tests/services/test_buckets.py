"""S3's error codes, retries and profiles."""

import os
import threading

import pytest

from devstack.s3 import ACCESS_KEY, SECRET_KEY
from tests.support.website import website
from tripod.bundle.objects import Objects
from tripod.core.errors import TripodError
from tripod_services.preprocessor.sources import Source

EXPIRED = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>ExpiredToken</Code>'
    b"<Message>The provided token has expired.</Message><Token-0>the-token</Token-0></Error>"
)


@pytest.fixture
def profiles(own_s3_store, tmp_path, monkeypatch):
    """No keys in the environment. Whoever looks for a machine's role instead finds a server that has none."""
    endpoint = os.environ["AWS_ENDPOINT_URL"]
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_ENDPOINT_URL", "AWS_REGION"):
        monkeypatch.delenv(name)
    (tmp_path / "credentials").write_text(
        f"[right]\naws_access_key_id={ACCESS_KEY}\naws_secret_access_key={SECRET_KEY}\n"
        f"[wrong]\naws_access_key_id={ACCESS_KEY}\naws_secret_access_key=wrong\n"
    )
    sections = [f"[profile {name}]\nendpoint_url={endpoint}\nregion=us-east-1\n" for name in ("right", "wrong", "bare")]
    (tmp_path / "config").write_text("".join(sections))
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(tmp_path / "credentials"))
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    with website(lambda request: (404, {}, b"")) as no_role:
        monkeypatch.setenv("AWS_METADATA_ENDPOINT", no_role)
        monkeypatch.setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", no_role)
        yield lambda name: monkeypatch.setenv("AWS_PROFILE", name)


def test_a_profile_gives_the_keys_and_the_endpoint(profiles, own_s3_store, tmp_path):
    profiles("right")
    Objects(own_s3_store).write("feed.zip", [b"content"])
    source = Source(f"{own_s3_store}/feed.zip", tmp_path)
    source.refresh()
    assert source.path.read_bytes() == b"content"


@pytest.mark.parametrize(
    ("profile", "cause"),
    [("wrong", "SignatureDoesNotMatch"), ("bare", "bare has no credentials"), ("absent", "absent.* not be found")],
)
def test_a_profile_that_does_not_work_says_why(profiles, own_s3_store, profile, cause):
    profiles(profile)
    with pytest.raises(TripodError, match=cause):
        Objects(own_s3_store).size("anything")


def test_an_error_keeps_its_code_and_loses_the_token(own_s3_store, monkeypatch, tmp_path):
    """SeaweedFS issues no tokens, so this server answers as Amazon's does."""
    with website(lambda request: (400, {}, EXPIRED)) as endpoint:
        monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
        objects, source = Objects(own_s3_store), Source(f"{own_s3_store}/feed.zip", tmp_path)
        for action in (objects.read, objects.size, objects.list, lambda _: source.refresh()):
            with pytest.raises(TripodError, match=r"\(ExpiredToken: The provided token has expired\)") as error:
                action("name")
            assert "the-token" not in error.value.message


def test_retries_outlast_seconds_of_throttling(own_s3_store, monkeypatch):
    recovered = threading.Event()

    def answer(request):
        if not recovered.is_set():
            return 503, {}, b"<Error><Code>SlowDown</Code></Error>"
        return 200, {"Content-Length": "2", "Last-Modified": "Mon, 11 Sep 2023 08:00:00 GMT", "ETag": '"1"'}, b"ok"

    with website(answer) as endpoint:
        monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
        threading.Timer(4, recovered.set).start()  # the passing of this time is what is tested
        assert Objects(own_s3_store).read("name") == b"ok"
