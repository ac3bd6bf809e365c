from itertools import chain, pairwise

import numpy as np
import pytest

from solver.kernels.lists import Lists, starts_of


def plain(lists):
    return [lists.items[start:end].tolist() for start, end in pairwise(lists.starts)]


@pytest.mark.parametrize("given", [[], [[]], [[2, 0], [], [0, 0, 3], [2]]])
def test_lists_can_be_read_back_and_inverted(given):
    lists = Lists(np.fromiter(chain(*given), np.uint32), starts_of([len(each) for each in given]))
    assert plain(lists) == given
    assert lists.lengths.tolist() == [len(each) for each in given]
    assert plain(lists.inverted(5)) == [
        [i for i, each in enumerate(given) for item in each if item == number]
        for number in range(5)
    ]


def test_grouping_keeps_the_order_of_a_key_s_items():
    keys, items = np.array([[1, 0, 1, 1], [9, 8, 7, 8]], np.uint32)
    assert plain(Lists.grouped(keys, items, 3)) == [[8], [9, 7, 8], []]
