"""A heap of unknown size, of which code may learn only what a real heap of any size would tell it."""

from typing import Any, NoReturn

_OPEN = {
    "__class__",
    "__doc__",
    "__getattribute__",
    "__init__",
    "__new__",
    "__setattr__",
    "__init_subclass__",
}


def _refuse(*_: Any) -> NoReturn:
    raise TypeError("the proof covers only an emptiness test, entry 0, heappush and heappop on this heap")


_Sealed: Any = type("_Sealed", (list,), {name: _refuse for name in dir(list) if name not in _OPEN})


class SealedHeap(_Sealed):  # type: ignore[misc]
    """The list holds the lowest entry, once shown, and what was pushed. heapq reaches it directly."""

    _shown: list[Any] | None = None

    def show_front(self, *lowest: Any) -> None:
        """With no entry, the heap is empty."""
        list.extend(self, lowest)
        self._shown = list(lowest)

    def entries(self) -> list[Any]:
        return list.copy(self)

    def drain(self) -> list[Any]:
        """Hands over the entries, after which the front is unknown."""
        entries, self._shown = self.entries(), None
        list.clear(self)
        return entries

    def _front(self, index: int = 0) -> list[Any]:
        if self._shown is None or index != 0 or list(map(id, self._shown)) != list(map(id, self.entries())):
            _refuse()
        return self._shown

    def __bool__(self) -> bool:
        return bool(self._front())

    def __getitem__(self, index: int) -> Any:
        return self._front(index)[0]

    def __setitem__(self, index: int, entry: Any) -> None:
        self._front(index)[0] = entry
        list.__setitem__(self, 0, entry)
