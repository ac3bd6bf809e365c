import pytest

from solver.algorithms import ENGINES
from tests.support.api import accepted


@pytest.fixture
def algorithms(http):
    return {each["name"]: each for each in accepted(http.get("/v1/algorithms"))["algorithms"]}


def test_every_engine_is_described_with_every_parameter(algorithms):
    described = {
        (name, kind): algorithm["by_kind"].get(kind, algorithm)["parameters"].keys()
        for name, algorithm in algorithms.items()
        for kind in algorithm["kinds"]
    }
    assert described == {
        (engine.name, kind): engine.parameters.model_fields.keys() - {"algorithm"}
        for engine in ENGINES
        for kind in engine.kinds
    }


def test_a_parameter_has_its_type_default_bounds_and_help(algorithms):
    cooling, seed = (algorithms["inn"]["parameters"][name] for name in ("cooling", "seed"))
    assert cooling.pop("description")
    assert cooling == {
        "type": "number",
        "default": 0.99,
        "exclusiveMinimum": 0,
        "exclusiveMaximum": 1,
    }
    assert (seed["type"], seed["default"], seed["maximum"]) == ("integer", None, 2**63 - 1)
