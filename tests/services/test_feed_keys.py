"""Keys reach the feed's own server, and nobody else."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import SecretStr

from tests.support.cli import tripod
from tests.support.feeds import write_feed
from tests.support.website import website
from tripod.core.errors import TripodError
from tripod_services.process.feed_access import FeedAccess


def test_keys_from_variables_go_to_the_feeds_host_and_not_along_a_redirect(tmp_path, monkeypatch):
    feed, seen = write_feed(tmp_path / "feed.zip", "bus 1  A 08:00  B 08:05").read_bytes(), []

    def answer(request):
        seen.append((request.path, request.headers["X-Api-Key"], request.headers["X-Mirror"]))
        if request.path == "/mirror":
            return 200, {}, feed
        return 302, {"Location": f"{url.replace('127.0.0.1', 'localhost')}/mirror"}, b""

    monkeypatch.setenv("FEED_KEY", "a&b=c\n")
    monkeypatch.setenv("TRIPOD_HEADER", "X-Api-Key: key=${FEED_KEY}\nlocalhost=X-Mirror: m")
    with website(answer) as url:
        options = ["--gtfs", url + "/feed.zip?key=${FEED_KEY}", "--store", tmp_path / "store", "--date=2023-09-11"]
        assert tripod("shard", "plan", "--shards=1", "--days=1", "--threads=1", *options).code == 0
    assert seen == [("/feed.zip?key=a%26b%3Dc", "key=a&b=c", None), ("/mirror", None, "m")]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--gtfs={url}/${{FEED_KEY}}/feed.zip"], "HTTP 403"),
        (["--gtfs={url}/feed.zip?key=${{UNSET_KEY}}"], "uses ${UNSET_KEY}: set that variable"),
        (["--gtfs={url}/feed.zip", "--header=hunter2"], "A header cannot be read"),
        (["--gtfs={url}/a.zip", "--gtfs=http://localhost:1/b.zip", "--header=Key: hunter2"], "several hosts"),
    ],
)
def test_a_failure_is_named_without_the_key(flags, cause, tmp_path, monkeypatch):
    monkeypatch.setenv("FEED_KEY", "hunter2")
    with website(lambda request: (403, {}, b"")) as url:
        result = tripod("shard", "plan", "--shards=1", "--store", tmp_path, *(flag.format(url=url) for flag in flags))
    assert (result.code, cause in result.err, "hunter2" in result.err) == (1, True, False)


@given(st.text("aK=: ${}\n\r\0é.-", max_size=12), st.text("a:/[]@%${}.1 ", max_size=8))
def test_mangled_headers_and_urls_are_taken_or_refused_in_a_sentence(header, rest):
    try:
        FeedAccess([SecretStr(header)], [f"http://{rest}"])
    except TripodError as error:
        status = error.status
    else:
        status = None
    assert status == "invalid_setting" or ":" in header
