"""Speed, memory and endurance, each beside its peer in the same run. See docs/performance.md."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
