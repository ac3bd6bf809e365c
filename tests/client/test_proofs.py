import pytest
from innsat_client import ServiceError

from tests.support.formulas import pigeonhole
from tests.support.proofs import first_fault, parse


def test_a_proof_is_saved_in_either_format(client, tmp_path):
    clauses = list(pigeonhole(4))
    result = client.solve(clauses, proof=True)
    lrat = client.save_proof(result, tmp_path / "p.lrat").read_bytes()
    assert result.proof == {"checked": True, "bytes": len(lrat)}
    assert first_fault(clauses, parse(lrat)) is None
    drat = client.save_proof(result.job_id, tmp_path / "p.drat").read_bytes()
    assert drat.endswith(b"\n0\n")
    assert client.save_proof(result, tmp_path / "p", "drat").read_bytes() == drat


def test_without_a_proof_there_is_the_reason_and_no_file(client, tmp_path):
    with pytest.raises(ServiceError, match="SATISFIABLE"):
        client.save_proof(client.solve([[1]], proof=True), tmp_path / "p.lrat")
    assert not list(tmp_path.iterdir())
