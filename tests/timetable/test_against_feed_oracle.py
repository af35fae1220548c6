"""Rules for routes and trips, staying seated and ties, against a brute force that reads the feed's own rows."""

import os
import random

import pytest

import tripod
from tests.support.feed_oracle import FeedOracle
from tests.support.random_feeds import DATE, LONGITUDE, random_feed
from tripod.building.selfcheck import self_check

pytestmark = pytest.mark.kernels
SEEDS = int(os.environ.get("TRIPOD_TEST_SEEDS", "20"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_algorithm_gives_the_true_answer_in_both_directions(seed, tmp_path):
    feed, rng = random_feed(seed), random.Random(seed)
    options = {"date": DATE, "change_seconds": feed.change_seconds, "effort": ("quick", "full")[seed % 2], "speed": 3}
    tripod.build(feed.write(tmp_path / "feed"), store=tmp_path / "store", threads=1, **options)
    oracle = FeedOracle(feed, tripod.Planner.open(tmp_path / "store"))
    for _ in range(25):
        origin, destination = rng.sample(list(LONGITUDE), 2)
        oracle.check(origin, destination, 9 * 3600 + 60 * rng.randrange(-15, 25), arrive_by=False)
        oracle.check(origin, destination, 9 * 3600 + 60 * rng.randrange(10, 70), arrive_by=True)
    self_check(oracle.planner.bundle, queries=10)
