"""Numba's cache of one kernel on disk, made quick to load and safe against damage."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from okpverify.model.errors import InputError
from okpverify.model.storage import write_atomically


class SealedCache(FunctionCache):  # type: ignore[misc]
    """A cache that loads machine code only if it matches the digest that was saved with it."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._pattern = f"*{function.__qualname__}*.nb[ci]"
        self._seal = Path(self.cache_path) / f"{function.__qualname__}.seal"

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if self._seal.read_bytes() == self._digest():
                # Numba's own method first loads the whole compiler, and SciPy, to run nothing of either.
                rtsys.initialize(context)
                return self._load_overload(signature, context)
        with suppress(OSError):
            for file in self._files():
                file.unlink(missing_ok=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, InputError):
            super().save_overload(signature, compiled)
            write_atomically(self._seal, self._digest(), durable=False)

    def _files(self) -> list[Path]:
        return sorted(self._seal.parent.glob(self._pattern))

    def _digest(self) -> bytes:
        return hashlib.sha256(b"".join(file.read_bytes() for file in self._files())).digest()
