import pytest

from tripod_services.serving.pacing import rest_seconds


@pytest.mark.parametrize(
    ("worked", "busy_share", "rest"), [(0.1, 0, 0), (0.1, 0.5, 0.1), (0.1, 0.75, 0.3), (0.1, 2, 0.3), (9, 0.5, 1)]
)
def test_loading_takes_what_requests_leave_free_but_at_least_a_quarter(worked, busy_share, rest):
    assert rest_seconds(worked, busy_share) == pytest.approx(rest)
