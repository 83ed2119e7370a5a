"""A stand-in for a name that could not be loaded. The code may mention it, but not use it."""

from collections.abc import Iterable
from typing import Any, NoReturn


class MissingError(BaseException):
    """This is no Exception, so that the algorithm's own `except` does not take it for a crash."""


class Missing:
    def __init__(self, reason: str) -> None:
        self.__dict__["reason"] = reason

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __or__(self, _: Any) -> Any:
        """Lets the name stand in an annotation such as `Frame | None`."""
        return Any

    __ror__ = __or__

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise MissingError(self.reason)


for _name in "call getitem iter len bool float int index neg lt le gt ge mro_entries enter".split():  # noqa: SIM905
    setattr(Missing, f"__{_name}__", Missing._refuse)
for _name in ("add", "sub", "mul", "truediv", "floordiv", "pow", "mod"):
    setattr(Missing, f"__{_name}__", Missing._refuse)
    setattr(Missing, f"__r{_name}__", Missing._refuse)


class _ProgressBar:
    """What tqdm does to a loop, less the bar."""

    def __call__(self, iterable: Iterable[Any] = (), *_: Any, **__: Any) -> Iterable[Any]:
        return iterable

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return (lambda *ends, **_: range(*ends)) if name == "trange" else self


def stand_in(name: str, error: BaseException, reason: str) -> Any:
    if isinstance(error, ModuleNotFoundError) and error.name == "tqdm":
        return getattr(_ProgressBar(), name)
    return Missing(reason)
