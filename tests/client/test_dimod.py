"""dimod's models through the client, and the sampler under dimod's own checks."""

import unittest

import dimod
import dimod.testing
import pytest
from innsat_client.dimod import InnsatSampler

ODD_LABELS = [("a", 1), frozenset("b"), 1, "1", 2.5, ""]


@pytest.fixture
def sampler(service):
    with InnsatSampler(service.url) as sampler:
        yield sampler


def test_dimods_conformance_checks_pass(sampler):
    dimod.testing.assert_sampler_api(sampler)

    @dimod.testing.load_sampler_bqm_tests(lambda: sampler)
    class Checks(unittest.TestCase):
        pass

    outcome = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromTestCase(Checks).run(outcome)
    assert outcome.testsRun > 20 and outcome.errors + outcome.failures == []


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_any_labels_come_back_with_dimods_energies(sampler, vartype):
    bqm = dimod.generators.gnp_random_bqm(ODD_LABELS, 0.8, vartype, random_state=1)
    samples = sampler.sample(bqm, num_reads=20, seed=1, time_limit=30)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert set(samples.variables) == set(ODD_LABELS) and samples.record.num_occurrences.sum() == 20
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


def test_an_unknown_parameter_gets_dimods_warning(sampler):
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        assert sampler.sample_ising({"a": 1}, {}, chain_strength=2).first.sample == {"a": -1}


def test_solve_takes_a_model_and_answers_in_its_labels(client):
    bqm = dimod.BQM({(0, 1): 0.5, "b": -1}, {((0, 1), "b"): -2}, 3, "SPIN")
    result = client.solve(bqm, assume={(0, 1): -1}, samples=4)
    assert result.values == {(0, 1): -1, "b": -1} and result.solutions == [result.values]
    assert (result.costs, result.occurrences) == ([bqm.energy(result.values)], [4])


def test_initial_is_given_in_the_models_labels(client):
    bqm = dimod.BQM({-1: 0, 0: 0, ("a", 1): 0}, {}, 0, "SPIN")
    start = {-1: 1, 0: -1, ("a", 1): 1}
    assert client.solve(bqm, initial=start).values == start
    with pytest.raises(ValueError, match="must be a dict"):
        client.solve(bqm, assume=["0=1"])
