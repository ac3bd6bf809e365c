"""A program that follows a release's manual keeps working in every later one."""

import pytest

from tests.support.surface import SURFACES, breaks, pinned, shown


@pytest.mark.parametrize("name", SURFACES)
def test_nothing_released_is_removed_or_changed(name):
    assert sorted(breaks(pinned(name), SURFACES[name]())) == []


@pytest.mark.parametrize("name", SURFACES)
def test_what_the_manual_has_come_to_show_is_pinned_too(name):
    assert not sorted(breaks(shown(SURFACES[name]()), pinned(name))), (
        "Run: python -m tests.support.surface"
    )


@pytest.mark.parametrize(
    ("old", "new", "in_a_request", "in_a_reply"),
    [
        ({"a": {}}, {}, True, True),
        ({}, {"a": {"required": False}}, False, False),
        ({}, {"a": {"required": True}}, True, False),
        ({"required": False}, {"required": True}, True, False),
        ({"required": True}, {"required": False}, False, True),
        ({"types": ["integer"]}, {"types": ["integer", "null"]}, False, True),
        ({"choices": ["a", "b"]}, {"choices": ["a"]}, True, False),
        ({"default": 1}, {"default": 2}, True, True),
        ({"place": 1}, {"place": 2}, True, True),
    ],
)
def test_what_counts_as_a_break(old, new, in_a_request, in_a_reply):
    assert any(breaks(old, new)) == in_a_request
    assert any(breaks({"replies": old}, {"replies": new})) == in_a_reply
