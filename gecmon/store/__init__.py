"""The rolling HDF5 store. Its format is described in docs/store.md."""

from gecmon.store.store import Store

__all__ = ["Store"]
