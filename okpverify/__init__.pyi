# Written by .ci/stub.py.
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from okpverify.algorithms.online import IPA as IPA
from okpverify.algorithms.online import MIX as MIX
from okpverify.algorithms.online import ZCL as ZCL
from okpverify.algorithms.online import Fr2Int as Fr2Int
from okpverify.algorithms.online import PPa as PPa
from okpverify.algorithms.online import PPb as PPb
from okpverify.algorithms.online import PPn as PPn
from okpverify.algorithms.online import Pursuit as Pursuit
from okpverify.algorithms.online import Sentinel as Sentinel
from okpverify.api.result import Result
from okpverify.model.errors import InputError as InputError

def assert_competitive(algorithm: Any, bound: str | float | None = None, **options: Any) -> Result:
    """Raises AssertionError, showing the smallest witness, unless a search finds no violation.

    Takes the keywords of `search`, and returns its record. Only a built-in algorithm may go without a bound.
    """

def certify(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    for_all: str | Sequence[str] | None = None,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    error: Any = None,
    critical: Any = None,
    integral: bool = False,
    max_weight: Any = None,
    small_items: bool = False,
    trading: bool = False,
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    seconds: float = 120.0,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Bounds an algorithm's competitive ratio from both sides, on inputs of any length.

    `algorithm`, `bound`, `for_all` and the keywords of the setting are those of `search`. It answers after at
    most about `seconds`, and calls `progress` with the steps done and their total.

    Returns the record that `okpverify certify --json` prints. Its "verdict" is "proved", "refuted" or
    "unknown", and the ratio lies between its "lower" and "upper". Bad input raises InputError.
    """

def check(
    *claims: str | Sequence[str],
    resource_limit: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Result:
    """Decides the claims with these ids, or all of them, and returns what `okpverify check --json` prints.

    Its "claims" has a record for each, with a "verdict". `resource_limit` is z3's units of work for one
    attempt. `jobs=None` uses every core. Nothing is written to disk. An unknown id raises InputError.
    """

def compare(
    *algorithms: Any,
    on: Any,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool | None = None,
    error: Any = None,
    critical: Any = None,
    integral: bool | None = None,
    max_weight: Any = None,
    small_items: bool | None = None,
    trading: bool | None = None,
    buying: bool | None = None,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    weight: Any = None,
    totals: bool = False,
    capacity: Any = None,
    value_column: Any = None,
    weight_column: Any = None,
    decimal: Any = None,
    layout: Any = None,
    sheet: Any = None,
    reverse: bool = False,
    skip_missing: bool = False,
    seed: int | None = None,
) -> Result:
    """Plays each algorithm on each instance, and returns what `okpverify compare --json` prints.

    An algorithm is anything that `run` takes, and a dict gives them labels. `on` is a path, a list of paths,
    one instance as `run` takes it, or a dict of instances by name. The other keywords are those of `run`;
    each of `params` goes to the algorithms that take it. The result's "rows" has "algorithm", "file" and the
    keys of `run` for each pair. Bad input raises InputError.
    """

def frontier(
    *,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    integral: bool = False,
    trading: bool = False,
    robustness: Any = None,
    consistency: Any = None,
    profile: str | None = None,
    write: str | Path | None = None,
) -> Result:
    """Finds the best that any algorithm can promise, and returns what `okpverify frontier --json` prints.

    Give `robustness` or `consistency`, and the result has both. Or give a `profile`, such as "c*error", and
    its "scale" is the least c; `write` then names a file for the rule. Bad input raises InputError.
    """

def game(
    file: Any = None,
    *,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    integral: bool = False,
    max_weight: Any = None,
    small_items: bool = False,
    trading: bool = False,
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    robustness: Any = None,
    steps: int | None = None,
    complete_only: bool = False,
) -> Result:
    """Solves a game, and returns the record that `okpverify game --json` prints.

    `file` is the path of a game file, or its sequences of (value, weight) pairs. Without it, the game is the
    hard family for the setting, in about `steps` steps. The result's "value" is the best ratio, which keeps
    `robustness` too. Nothing is written to disk. Bad input raises InputError.
    """

def prove(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    items: int = 2,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    error: Any = None,
    critical: Any = None,
    integral: bool = False,
    max_weight: Any = None,
    small_items: bool = False,
    trading: bool = False,
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    seconds: float = 120.0,
) -> Result:
    """Decides an algorithm's bound for all instances of at most `items` items.

    `algorithm`, `bound` and the keywords of the setting are those of `search`. It gives up after `seconds`.

    Returns the record that `okpverify prove --json` prints. Its "verdict" is "bounded", "refuted" or
    "unknown". Bad input raises InputError.
    """

def run(
    algorithm: Any,
    items: Any,
    *,
    bound: str | float | None = None,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool | None = None,
    error: Any = None,
    critical: Any = None,
    integral: bool | None = None,
    max_weight: Any = None,
    small_items: bool | None = None,
    trading: bool | None = None,
    buying: bool | None = None,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    seed: int | None = None,
    weight: Any = None,
    totals: bool = False,
    capacity: Any = None,
    value_column: Any = None,
    weight_column: Any = None,
    decimal: Any = None,
    layout: Any = None,
    sheet: Any = None,
    reverse: bool = False,
    skip_missing: bool = False,
    instance: int | None = None,
    steps: bool = False,
) -> Result:
    """Plays an algorithm on one instance, and returns the record that `okpverify run --json` prints.

    `algorithm` is a built-in name, "file.py:Name", "module:Name", a class, a function or a configured object.
    `items` is a path, (unit value, weight) pairs, values alone, a data frame or a witness. The other
    arguments are the command's flags; `steps` adds the amounts taken. Nothing is written to disk. Bad input
    raises InputError.
    """

def search(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    for_all: str | Sequence[str] | None = None,
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    error: Any = None,
    critical: Any = None,
    integral: bool = False,
    max_weight: Any = None,
    small_items: bool = False,
    trading: bool = False,
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    seconds: float | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Result:
    """Hunts for an algorithm's worst instance, and returns the record that `okpverify search --json` prints.

    `algorithm` is a built-in name, "file.py:Name", "module:Name", a class, a function, or an object that is
    already configured, of which each run gets a copy. `bound` is a number or a formula such as "1 + ln(U/L)";
    a built-in algorithm has its own. `for_all` holds hypotheses such as "0 < L < U", whose names are then
    symbols. The other keywords are the command's flags, such as `range=(1, 100)`. Nothing is written to disk.
    Bad input raises InputError.
    """

def sweep(
    *algorithms: Any,
    over: str | Mapping[str, Iterable[Any]] | tuple[str, Iterable[Any]],
    range: Sequence[Any] | None = None,
    prediction: Any = None,
    interval: Sequence[Any] | None = None,
    untrusted: bool = False,
    error: Any = None,
    critical: Any = None,
    integral: bool = False,
    max_weight: Any = None,
    small_items: bool = False,
    trading: bool = False,
    buying: bool = False,
    units: Any = None,
    rate: Any = None,
    switching_cost: Any = None,
    values: Any = None,
    problem: Any = None,
    params: Mapping[str, Any] | None = None,
    expects_totals: bool = False,
    args: Mapping[str, Any] | None = None,
    returns: Any = None,
    seconds: float = 60.0,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Encloses each algorithm's ratio at each value, and returns what `okpverify sweep --json` prints.

    An algorithm is anything that `certify` takes, and a dict gives them labels. `over` is text such as
    "trust=0.2,0.5", or a dict such as {"U": [10, 100]}. The other keywords are those of `certify`; each of
    `params` goes to the algorithms that take it, and `seconds` is the limit for each point.

    The result's "rows" has "algorithm", "at", "measure", "lower" and "upper", which is None if no proof was
    found. Nothing is written to disk. Bad input raises InputError.
    """

__version__: str
