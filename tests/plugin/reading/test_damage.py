"""A short run of the fuzz test in tests/long/fuzz_readers.py."""

from support.damage import READERS, fuzz


def test_damaged_files_give_results_or_refusals(tmp_path):
    outcomes, failures, _ = fuzz(tmp_path, range(400))
    assert not failures
    assert set(outcomes) == {(reader, outcome) for reader in READERS for outcome in ("read", "refused")}
