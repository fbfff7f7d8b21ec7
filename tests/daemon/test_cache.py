"""The daemon keeps in memory the files that it goes on reading, and no others."""

from gecmon.collect.ingest.minutes import MINUTE_SERIES
from gecmon.store import Store
from gecmon.times import HOUR


def test_housekeeping_forgets_the_files_that_were_not_read_since_its_last_turn(rig, monkeypatch):
    daemon, opened, read_file = rig(), [], Store.read_file
    daemon.step()
    monkeypatch.setattr(Store, "read_file", lambda *given: opened.append(given[1]) or read_file(*given))
    store = daemon.store
    series = next(each for each in MINUTE_SERIES if len(store.partitions(each)) > 4)
    idle, busy = (day for day, _ in store.partitions(series)[1:3])

    def is_opened(day):
        opened.clear()
        assert len(store.read(series, day, day + HOUR))
        return bool(opened)

    is_opened(idle)
    is_opened(busy)
    daemon.engine.prune()
    assert not is_opened(busy)
    daemon.engine.prune()
    assert not is_opened(busy)
    assert is_opened(idle)
