import gc

from gecmon.store import Store
from gecmon.store.partitions import Partition, partition_path, partitions_in
from gecmon.times import DAY, from_date


def test_a_rolling_window_is_listed_as_it_moves_and_its_pruned_days_leave_memory(tmp_path):
    store, folder = Store.create(tmp_path), tmp_path / "days"
    folder.mkdir()
    days, window = [from_date(2024) + number * DAY for number in range(50)], []
    for day in days:
        window.append(day)
        partition_path(folder, "day", day, ".h5").touch()
        if len(window) > 3:
            partition_path(folder, "day", window.pop(0), ".h5").unlink()
        assert [each.start for each in partitions_in(store, folder, ".h5", "day")] == window
    in_memory = [each for each in gc.get_objects() if type(each) is Partition and each.path.parent == folder]
    assert sorted(each.start for each in in_memory) == window
