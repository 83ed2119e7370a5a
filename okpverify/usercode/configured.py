"""An algorithm that is given as an object which is already configured."""

import copy
from typing import Any

from okpverify.model.errors import InputError
from okpverify.usercode.guard import USER_ERRORS


class Configured:
    """Stands in for the object's class. Each call gives a fresh copy, so the user's object never changes."""

    def __init__(self, original: Any) -> None:
        self.func = type(original)
        """Its class, under the name that `partial` uses, since both fix a constructor's arguments."""
        try:
            self._original = copy.deepcopy(original)
        except USER_ERRORS as error:
            raise InputError(
                f"each run needs a fresh copy of this {self.func.__name__}, and copying it fails "
                f"({type(error).__name__}: {error}); give its class or a function that makes it"
            ) from None

    def __call__(self) -> Any:
        return copy.deepcopy(self._original)
