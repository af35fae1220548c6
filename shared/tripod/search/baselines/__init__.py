"""The paper's round-based algorithms: baselines, and cross-checks that share no search with the trip-based ones.

They forget where a passenger alighted, so they cannot honour rules for pairs of stops.
"""
