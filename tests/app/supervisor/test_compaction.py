from app.supervisor import compaction
from solver.generate import uniform
from tests.support.service import eventually
from tests.support.storage import files_in


def test_the_journal_shrinks_after_a_deletion_and_not_before(
    broker, store, raw, tmp_path, monkeypatch
):
    monkeypatch.setattr(compaction, "LOOK_SECONDS", 0)

    def journal_bytes():
        broker.compaction.look()
        info = raw.info("persistence")
        return info["aof_current_size"] + 10**9 * info["aof_rewrite_in_progress"]

    problem = store.problems.put("ann", uniform(100_000, 4.2, seed=1))
    assert all(3_000_000 < journal_bytes() < 10**9 for _ in range(3))
    assert raw.info("persistence")["aof_rewrites"] == 0
    store.problems.delete("ann", problem.id)
    eventually(lambda: journal_bytes() < 100_000)
    eventually(lambda: len(files_in(tmp_path / "appendonlydir")) == 3)


def test_the_store_has_a_cap_by_default(raw):
    assert raw.info("memory")["maxmemory"] > 0
