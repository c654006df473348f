from concurrent.futures import ThreadPoolExecutor

from mcviz.data.file import DataFile
from mcviz.explorers import explorer_for
from mcviz.settings import Link
from mcviz.ui import cache


def build(text, data=None):
    link = Link.read(text)
    return cache.build(explorer_for(link.page), link, data, None)


def test_visitors_share_a_run_whatever_they_ask_of_the_player():
    assert build("rejection?seed=5") is build("rejection?seed=5&step=3&view=present")


def test_a_run_on_own_data_is_never_shared():
    public = build("particle-filter?n=20")
    private = build("particle-filter?n=20", DataFile("mine.csv", b"flow\n5\n7\n6\n9\n8\n7\n"))
    assert private.scene != public.scene
    assert build("particle-filter?n=20") is public


def test_the_cache_stays_within_its_bound_in_bytes():
    first = build("rejection?n=200000")
    assert first.size > 200_000 * 8 * 4
    for seed in range(cache.MAX_BYTES // first.size + 1):
        build(f"rejection?n=200000&seed={seed}")
    assert cache._shared.cache.currsize <= cache.MAX_BYTES
    assert build("rejection?n=200000") is not first


def test_a_small_run_does_not_wait_for_large_ones():
    with ThreadPoolExecutor(1) as pool:
        with cache._LARGE_RUNS, cache._LARGE_RUNS:
            large = pool.submit(build, "rejection?n=50000&seed=99")
            assert build("rejection?seed=99").scene
            assert not large.done()
        assert large.result().scene
