import pytest


@pytest.fixture
def small_pieces(monkeypatch):
    """Cuts even a short text's work into many pieces and batches."""
    sizes = {
        "index.lcp._SLICE": 64,
        "index.traversal._SLICE": 7,
        "index.enhanced._SLICE": 50,
        "index.matching_statistics._SLICE": 170,
        "index.rows._WINDOW": 9,
        "fragments.inverted._SLICE": 11,
    }
    users = ("maximal_pairs", "supermaximal", "unique", "ziv_lempel", "patterns")
    for name, size in {**sizes, **{f"index.{user}.BATCH": 5 for user in users}}.items():
        monkeypatch.setattr(f"chainer_core.{name}", size)
