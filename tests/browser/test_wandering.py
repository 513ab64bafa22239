"""Set WANDER_MOVES and WANDER_SEED for a longer or another walk."""

import os

from tests.support.wandering import Wanderer


def test_all_parts_agree_wherever_a_visitor_wanders(visit, offline):
    page = visit(offline + "healthz")
    wanderer = Wanderer(page, offline, int(os.environ.get("WANDER_SEED", 0)))
    wanderer.wander(int(os.environ.get("WANDER_MOVES", 60)))
    assert len({move[0] for move in wanderer.moves}) >= 7
