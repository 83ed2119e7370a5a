import pytest

numba = pytest.importorskip("numba")
SealedCache = pytest.importorskip("okpverify.algorithms.compiled.cache").SealedCache


def doubled(number):
    return 2 * number


def loaded_from_disk():
    dispatcher = numba.njit(doubled)
    dispatcher._cache = SealedCache(doubled)
    assert dispatcher(21) == 42
    return bool(dispatcher.stats.cache_hits)


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "seal"])
@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:20] + b"junk" + data[24:]]
)
def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not loaded_from_disk()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [loaded_from_disk(), loaded_from_disk()] == [False, True]
