"""A real field that holds None or a record, seen as the slot of its shape and the slots of its parts."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from ..interpreter.data.state import Shape, Slot
from ..interpreter.data.unknowns import UNSET
from .encoding import decoded

Accessors = tuple[Callable[[], Any], Callable[[Any], object]]


def record_accessors(
    slot: Slot, shape: Shape, parts: Mapping[Any, Slot], whole: Accessors
) -> Iterator[tuple[Slot, Accessors]]:
    """While the field holds no record, each part reads as its variables do when they are 0."""
    (get, put), is_tuple = whole, issubclass(shape.kind, tuple)

    def is_held() -> bool:
        return type(real := get()) is shape.kind and (not is_tuple or len(real) == len(shape.keys))

    def get_part(key: Any) -> Any:
        if not is_held():
            return parts[key].like if parts[key].opaque else decoded(parts[key], {})
        return get()[shape.keys.index(key)] if is_tuple else getattr(get(), key, UNSET)

    def put_record(changed: Mapping[Any, Any]) -> None:
        fields = {key: get_part(key) for key in shape.keys} | dict(changed)
        record = tuple.__new__(shape.kind, fields.values()) if is_tuple else object.__new__(shape.kind)
        for key, part in () if is_tuple else fields.items():
            object.__setattr__(record, key, part)
        put(record)

    def put_part(key: Any, new: Any) -> None:
        if is_held():
            put_record({key: new})

    yield (
        slot,
        (lambda: shape if is_held() else get(), lambda new: put_record({}) if new is shape else put(new)),
    )
    for key, part in parts.items():
        if not part.opaque:
            yield part, (partial(get_part, key), partial(put_part, key))
