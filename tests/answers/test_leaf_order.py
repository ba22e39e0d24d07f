"""The leaves around a root make one cluster, in whatever order they come."""

from itertools import permutations

import numpy as np
import pytest

from hybrid.answers.clusters import Cluster, Clusters

SLIVER, THIN, WIDE = (1.0, 1.0 + 1e-10), (1.0 + 1e-8, 1.0 + 1.01e-8), (1.0 + 1.01e-8, 1.0 + 5e-8)


def gather(leaves, is_solution):
    def settle(cluster):
        cluster.point = cluster.hull.mean(axis=1)

    clusters = Clusters([0])
    for leaf in leaves:
        clusters.add(Cluster(np.array([leaf]), 1), settle, is_solution)
    return clusters.members


@pytest.mark.parametrize("leaves", list(permutations([SLIVER, THIN, WIDE])))
def test_a_sliver_joins_its_root_unless_something_tells_them_apart(leaves):
    assert len(gather(leaves, lambda point: True)) == 1
    assert len(gather(leaves, lambda point: False)) == 2
