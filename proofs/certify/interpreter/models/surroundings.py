"""The parts of the library's objects that surround a rule: settings, dates, paths, loggers and streams."""

import configparser
import logging
from functools import partial
from typing import Any

from ..data.ambient import Stamp
from ..data.paths import UnmodelledError
from ..data.sources import is_supplied
from ..data.tables import Table
from ..data.unknowns import UNSET, Unknown
from ..data.utilities import PARTS, SETTINGS, is_value
from ..data.values import Model, Partial
from ..language.bisections import Bisections
from ..language.operations import Operator
from .clocks import part_of_stamp, with_stamp
from .computations import computed, is_data
from .gate import call_named
from .loggers import OF_ADAPTERS, check_extra
from .outputs import Sheet, write_header, write_row

_OF_SHEETS: dict[str, Any] = {"writerow": write_row, "writeheader": write_header}
_ALWAYS_TRUE = (logging.Logger, logging.RootLogger, logging.LoggerAdapter, Sheet)


class Surroundings(Bisections):
    def operate(self, operation: Operator, a: Any, b: Any) -> Any:
        if type(a) is Stamp or type(b) is Stamp:
            return with_stamp(operation, a, b)
        if (type(a) in PARTS or type(b) in PARTS) and is_data((a, b)):
            return computed(self, operation.__name__, operation, a, b)
        return super().operate(operation, a, b)

    def truth(self, thing: Any) -> bool:
        return bool(thing) if type(thing) in _ALWAYS_TRUE or is_value(thing) else super().truth(thing)

    def contains(self, whole: Any, part: Any) -> bool:
        if type(whole) in SETTINGS:
            return self.call(self.attribute(whole, "__contains__"), part)
        return super().contains(whole, part)

    def part_of_utility(self, owner: Any, name: str) -> Any:
        """Returns UNSET for an owner or a part that is not among these."""
        kind = type(owner)
        if kind is Stamp:
            return part_of_stamp(owner, name)
        if kind is Sheet and name in _OF_SHEETS:
            return Partial(Model(partial(_OF_SHEETS[name], self)), owner)
        if kind is logging.LoggerAdapter and name in OF_ADAPTERS:
            return Partial(Model(partial(self._through_adapter, name)), owner)
        is_filler = kind is configparser.ConfigParser and name == "read_string"
        if not (is_filler or name in PARTS.get(kind, "").split()) or not _is_as_supplied(owner, name):
            return UNSET
        if callable(getattr(owner, name)):
            return Partial(Model(partial(self._really, name)), owner)
        return computed(self, name, partial(getattr, owner, name))

    def _through_adapter(self, name: str, adapter: Any, /, *arguments: Any, **keywords: Any) -> Any:
        extra = adapter.extra
        check_extra(extra if isinstance(extra, Table) else self.shared.copy(extra))
        return call_named(f"logging.Logger.{name}", self, adapter.logger, *arguments, **keywords)

    def _really(self, name: str, owner: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if name == "read_string":
            # Nothing watches a parser, so it may change only where each line runs once, and in its turn.
            is_in_turn = self.phase == "before" and not (self.advance or self.doubts)
            if not (is_in_turn and any(owner is parser for parser in self.parsers)):
                raise UnmodelledError("changes a ConfigParser other than a new one, before the items")
            self.effects += 1
        for part in (*arguments, *keywords.values()):
            if not is_data(part):
                doing = f"calls {name} of a {type(owner).__name__}, which is modelled only on constants"
                raise UnmodelledError(part.why if isinstance(part, Unknown) else doing)
        return computed(self, name, getattr(owner, name), *arguments, **keywords)


def _is_as_supplied(owner: Any, name: str) -> bool:
    """Tells whether this part of it runs none of the user's code."""
    if type(owner) not in SETTINGS and not is_value(owner):
        return False
    if callable(method := getattr(type(owner), name, None)) and not is_supplied(method):
        return False
    parser = owner.parser if type(owner) is configparser.SectionProxy else owner
    if type(parser) is not configparser.ConfigParser:
        return not isinstance(parser, configparser.RawConfigParser)
    own = vars(parser)
    is_usual = type(own["_interpolation"]).__module__ == "configparser" and own["_dict"] is dict
    return is_usual and all(part in (str, dict) for part in own.values() if callable(part))
