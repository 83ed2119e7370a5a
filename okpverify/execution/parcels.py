"""Calls and their outcomes as bytes, for a process that may not be able to import the user's code."""

import io
import pickle
import sys
import traceback
from collections.abc import Callable
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from okpverify.execution.installation import is_installed
from okpverify.model.errors import InputError

_CACHED: Any = type(lru_cache(print))


def pack_call(function: Callable[[Any], Any], task: Any) -> bytes:
    try:
        return _with_own_code((function, task))
    except Exception:
        pass  # The code refers to a lock, a file or the like; a worker may still import it by name.
    try:
        return cloudpickle.dumps((function, task))
    except Exception as error:
        raise InputError(f"the task cannot be sent to another process ({error}); use one job") from None


def perform(call: bytes) -> bytes:
    """Makes a packed call, and packs what it returned or raised."""
    try:
        function, task = pickle.loads(call)
        return cloudpickle.dumps((function(task), None))
    except BaseException as error:
        trace = "In a worker process:\n" + traceback.format_exc()
        error.add_note(trace)
        try:
            packed = cloudpickle.dumps((None, error))
            pickle.loads(packed)
        except Exception:
            return cloudpickle.dumps((None, RuntimeError(trace)))
        return packed


def unpack_outcome(outcome: bytes) -> Any:
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result


def _with_own_code(call: Any) -> bytes:
    """Pickles a call with the user's functions and classes whole, and installed ones by name."""
    registered: list[ModuleType] = []

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, _CACHED) and _travels_whole(part.__wrapped__):
                # Pickle would send its name, which a worker cannot look up.
                return _cached, (part.__wrapped__, part.cache_parameters())
            home = sys.modules.get(part.__module__) if isinstance(part, type | FunctionType) else part
            if isinstance(home, ModuleType) and _needs_registering(home):
                cloudpickle.register_pickle_by_value(home)
                registered.append(home)
            return super().reducer_override(part)

    stream = io.BytesIO()
    try:
        Pickler(stream).dump(call)
    finally:
        for module in registered:
            cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _travels_whole(function: Any) -> bool:
    name = getattr(function, "__module__", None)
    home = sys.modules.get(name or "")
    if home is None or name == "__main__" or "<locals>" in getattr(function, "__qualname__", ""):
        return True
    return _needs_registering(home) or name in cloudpickle.list_registry_pickle_by_value()


def _needs_registering(module: ModuleType) -> bool:
    source = vars(module).get("__file__") or ""
    ours = module.__name__.partition(".")[0] == "okpverify"
    is_users = source.endswith(".py") and not ours and not is_installed(source)
    return is_users and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
