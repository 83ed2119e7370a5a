"""What people's names suggest. A cost of 0 is a plain meaning; from WEAK up, probes must confirm it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

Costs: TypeAlias = dict[str, float]
WEAK = 0.7
GUESS = 2.5
"""From this cost up the name says nothing, so the reading may clear the code but not accuse it."""

_WORDS = {
    "density": "density densities dens ratio rho vd vpw vw efficiency efficiencies eff unit per rate bang "
    "ppu roi roas yield",
    "price": "price quote px fx exchange preis prix precio close",
    "value": "value val v p valor valeur wert bid offer",
    "profit": "profit reward utility utilities gain benefit worth payoff revenue payment fee importance "
    "score beneficio",
    "weight": "weight wt wgt w size sz volume vol mass demand peso poids gewicht quantity quantities qty "
    "kg kilo ton tonne lbs mb gb byte litre liter kwh",
    "cost": "hour minute cpu memory cost length duration amount load space",
    "item": "item object obj request req job query queries arrival pair element task order good bundle "
    "tick ad "
    "impression parcel package candidate observation entry entries record",
    "many": "list lst array arr seq sequence stream series vec vector data instance input trace path "
    "history all "
    "iter iterable feed",
    "low": "min minimum minimal lo low lower lowest lb floor least smallest worst left start",
    "high": "max maximum maximal hi high higher upper highest ub ceil ceiling greatest best largest right "
    "end",
    "bound": "bound limit lim bnd possible known global assumed",
    "range": "range bounds limits support",
    "interval": "interval band window",
    "predicted": "prediction pred predicted predict hat vhat phat dhat advice advised forecast estimate "
    "estimated "
    "est hint guess critical crit star tilde expected",
    "predictor": "predictor oracle forecaster advisor",
    "trust": "trust lambda lam lamb lmbda lmbd lmda lamda lmb lbd λ confidence gamma alpha beta mix hedge",
    "capacity": "capacity cap budget capacidad capacite capacité kapazitaet knapsack sack bag",
    "stock": "dollar usd shares inventory stock wealth money cash fund capital holding asset supply "
    "endowment "
    "balance energy principal units position coin btc euro",
    "whole": "total initial init starting start full overall to sell num",
    "used": "used filled occupied consumed spent sold current cur curr so far converted traded packed",
    "fill": "utilization utilisation util fill occupancy fraction frac usage level",
    "remaining": "remaining remain rem left residual room free available avail unsold",
    "count": "n num number count nb total of",
    "time": "day step time period round t slot timestep stage",
    "horizon": "horizon deadline len",
    "index": "index idx i j id ident identifier key pos no number num seq",
    "name": "name label tag title",
    "date": "date timestamp datetime ts",
    "earlier": "seen so far prev previous past history running",
    "last": "last final",
    "filler": "is the flag",
    "rng": "rng rand random generator gen rnd prng rs",
    "seed": "seed",
    "state": "state",
}
_KINDS: dict[str, set[str]] = {}
for _kind, _words in _WORDS.items():
    for _word in _words.split():
        _KINDS.setdefault(_word, set()).add(_kind)

_VALUE = "density price value profit"
_RULES: tuple[tuple[str, str, Costs], ...] = (
    # Each of the first kinds must be among a name's words, and any other word must be of the second kinds.
    ("predicted low", f"{_VALUE} bound interval range", {"lower": 0}),
    ("predicted high", "bound interval range", {"upper": 0, "prediction": 0.3}),
    ("predicted high", f"{_VALUE} bound", {"prediction": 0.2, "upper": 0.3}),
    ("interval low", f"{_VALUE} bound predicted", {"lower": 0}),
    ("interval high", f"{_VALUE} bound predicted", {"upper": 0}),
    ("predicted", f"{_VALUE}", {"prediction": 0, "interval": 0.5}),
    ("predicted range", _VALUE, {"interval": 0}),
    ("interval", f"{_VALUE} predicted bound range", {"interval": 0.2, "range": 1}),
    ("predictor", f"{_VALUE} predicted", {"predictor": 0, "prediction": 0.3}),
    ("high earlier", f"{_VALUE} used", {"highest": 0}),
    ("earlier many", _VALUE, {"history": 0, "item": 0.4}),
    ("earlier", _VALUE, {"history": 0.2, "highest": 0.4, "item": 0.4}),
    ("low", f"{_VALUE} bound range", {"L": 0.1, "lower": 0.4}),
    ("high", f"{_VALUE} bound range", {"U": 0.1, "upper": 0.4}),
    ("range", f"{_VALUE} bound", {"range": 0, "interval": 1}),
    ("high weight", "item bound", {"max_weight": 0, "capacity": 0.4}),
    ("weight bound", "", {"capacity": 0, "max_weight": 0.5}),
    ("remaining", "capacity stock weight cost fill", {"remaining": 0, "spare": 0.3, "capacity": 0.6}),
    ("remaining time", "count item", {"left": 0, "after": 0.3}),
    ("remaining item", "count", {"left": 0, "after": 0.3}),
    ("capacity", "whole high weight bound", {"capacity": 0, "remaining": 0.4}),
    ("stock", "whole high cost weight", {"capacity": 0, "remaining": 0.4}),
    ("whole weight", "", {"capacity": 0.3, "used": 0.3}),
    ("whole cost", "", {"capacity": 0.3, "used": 0.3}),
    ("fill", "used capacity", {"fill": 0, "used": 0.3}),
    ("used", "capacity stock weight cost whole", {"used": 0, "fill": 0.3}),
    ("last", "filler time price item", {"last": 0}),
    ("count time", "high", {"n": 0, "index": 0.5}),
    ("high time", "", {"n": 0.3}),
    ("count item", "", {"n": 0}),
    ("count price", "", {"n": 0}),
    ("horizon", "time many item", {"n": 0}),
    ("time", "index used item", {"index": 0, "number": 0.3, "n": 0.6}),
    ("index", "item", {"index": 0, "number": 0.6}),
    ("name", "item", {"name": 0}),
    ("date", "used", {"date": 0, "index": 0.3}),
    ("seed", "rng", {"seed": 0}),
    ("rng", "state", {"rng": 0}),
    ("density", f"{_VALUE} item many weight used cost", {"value": 0, "total": 3}),
    ("whole value", "item many", {"total": 0}),
    ("price", "item many used stock", {"value": 0, "total": 0.5, "weight": 1.2}),
    ("profit", "item many used whole", {"total": 0, "value": 0.3}),
    ("value", "item many used", {"value": 0, "total": 0, "item": 0.6}),
    ("weight", "item many used", {"weight": 0, "capacity": 1}),
    ("cost", "item many", {"weight": 0.2, "value": 1, "total": 1, "capacity": 0.6}),
    ("item", "many used", {"item": 0}),
    ("many", "", {"item": 0.2}),
)
_SYMBOLS: dict[str, Costs] = {
    "L": {"L": 0},
    "U": {"U": 0},
    "m": {"L": 0.1},
    "M": {"U": 0.1, "capacity": 1},
    **dict.fromkeys(("l", "ell", "ℓ"), {"L": 0.2, "lower": 0.3}),  # noqa: RUF024
    **dict.fromkeys(("u", "h", "H"), {"U": 0.2, "upper": 0.3}),  # noqa: RUF024
    "a": {"lower": WEAK, "L": 0.9},
    "b": {"upper": WEAK, "U": 0.9, "capacity": 1.2},
    **dict.fromkeys(("theta", "θ", "phi", "fluctuation", "fluctuation_ratio"), {"spread": 1}),  # noqa: RUF024
    **dict.fromkeys(("eps", "epsilon", "ε"), {"max_share": 1}),  # noqa: RUF024
    **dict.fromkeys(("threshold", "tau", "cutoff"), {"prediction": GUESS}),  # noqa: RUF024
    **dict.fromkeys(("B", "C"), {"capacity": 0}),  # noqa: RUF024
    **dict.fromkeys(("k", "K", "D", "Q", "S", "limit"), {"capacity": WEAK}),  # noqa: RUF024
    **dict.fromkeys(("n", "N", "T", "count"), {"n": 0}),  # noqa: RUF024
    "W": {"capacity": 0, "weight": 0.5},
    "w": {"weight": 0, "fill": 0.5, "capacity": 1},
    "c": {"capacity": WEAK, "weight": 0.8, "value": 0.8, "total": 0.8},
    "p": {"value": 0, "total": 0, "prediction": 0.6},
    "P": {"value": 0.3, "total": 0.3, "prediction": 0.5},
    "y": {"fill": 0.3, "used": 0.4, "prediction": WEAK},
    "z": {"fill": 0, "used": 0.3},
    "s": {"weight": 0.5},
    "q": {"weight": 0.5, "item": 0.6},
    "d": {"value": 0.3, "weight": 0.8, "index": 0.8},
    "r": {"value": 0.5, "total": 0.6, "remaining": 0.6},
    "x": {"item": 0.8, "value": 1, "total": 1},
    "it": {"item": 0},
    "value": {"value": 0, "total": 0},
    "weight": {"weight": 0},
    "weights": {"weight": 0},
    "_": {"index": 0.5, "value": 1, "total": 1, "weight": 1},
}

_RESULTS = (
    ("opt|offline|ratio|thresh|reject|skip|time|elapsed|bound|best|max|min|alpha|densit|reserv", ""),
    ("frac|proportion|portion", "fractions shares rest fill"),
    ("remain|left|room|resid|free|inventory|holding", "remaining"),
    (
        "profit|value|revenue|reward|gain|utility|earn|alg|yen|cash|proceeds|objective",
        "gains earned profit revenue",
    ),
    ("used|util|fill|load|weight|spent|^[zyw]$", "used fill weight amounts"),
    ("amount|alloc|quantit|qty|sold|sell|sale|trade", "amounts used"),
    ("decision|accept|take|select|chosen|pack|pick|admit|^xs?$", "flags fractions amounts count"),
)

_DECIDING = (
    "offer run solve process step decide allocate trade exchange simulate execute play handle on consider "
    "receive observe arrive arrival admit accept act sell convert pack select choose feed next update add "
    "take try should call insert push put submit evaluate online make get decision fit search"
)
_NOT_DECIDING = re.compile(
    r"offline|optim(al|um)$|^opt|hindsight|plot|draw|show|print|save|load|generat|ratio$|test"
)
PREPARING = re.compile(
    r"^(reset|setup|set_up|start|begin|init|initiali[sz]e|prepare|configure|set_\w+|new_\w+)$"
)
COMMITTING = re.compile(r"^(accept|add|commit|update|take|pack|record|admit|insert|put|apply|execute|sell)")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """`itemWeights`, `item_weights` and `ITEM_WEIGHTS` are the same words; `pmin` and `minval` are two."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", name).lower().split()
    parts: list[str] = []
    for word in spaced:
        glued = not _kinds(word) and re.fullmatch(
            r"(min|max|pred)(\w+)|(\w+?)(min|max|hat|list|pred|star)", word
        )
        parts += [part for part in glued.groups() if part] if glued else [word]
    return tuple(parts)


def _kinds(word: str) -> set[str]:
    singular = word if word in _KINDS else word.removesuffix("s")
    return _KINDS.get(singular) or _KINDS.get(word.removesuffix("es")) or set()


def is_plural(name: str) -> bool:
    return any(
        "many" in _kinds(word) or (word.endswith("s") and (word not in _KINDS or word.endswith("ies")))
        for word in words(name)
    )


def paired_end(name: str, others: Iterable[str]) -> str | None:
    """L or U, if the name is one of a pair such as `min_x` and `max_x`, whatever x is."""

    def parted(name: str) -> tuple[set[str], list[str]]:
        ends = {kind for word in words(name) for kind in _kinds(word) & {"low", "high"}}
        return ends, [word for word in words(name) if not _kinds(word) & ends]

    ends, stem = parted(name)
    is_paired = any(theirs and theirs != ends and same == stem for theirs, same in map(parted, others))
    return ("L" if "low" in ends else "U") if len(ends) == 1 and is_paired else None


def is_trust(name: str) -> bool:
    return any("trust" in _kinds(word) for word in words(name))


@lru_cache(maxsize=4096)
def meanings(name: str) -> Costs:
    if (symbol := _SYMBOLS.get(name) or _SYMBOLS.get(name.strip("_"))) is not None:
        return symbol
    parts = words(name)
    kinds = [_kinds(word) | _beside_others(word, len(parts)) for word in parts]
    if len(parts) > 1 and parts[-1] in ("t", "i", "j") and (stem := meanings(name[:-1].rstrip("_"))):
        return stem
    if "per" in parts[1:] and _kinds(parts[0]) & {*_VALUE.split(), "cost"}:
        return {"value": 0, "total": 3}
    known = [kind for kind in kinds if kind]
    found = _by_rules(known)
    if len(known) == len(kinds):
        return found
    # As in `truck_capacity` and `min_fuel_price`. A lone `max` could be the most of anything.
    valued = any(kind & set(_VALUE.split()) for kind in known)
    doubtful = () if valued else ("L", "U", "lower", "upper", "range", "interval", "prediction", "n")
    return {role: GUESS if role in doubtful else cost + 0.4 for role, cost in found.items()}


def _by_rules(kinds: list[set[str]]) -> Costs:
    found: Costs = {}
    for required, allowed, costs in _RULES:
        needed = set(required.split())
        fits = all(kind & (needed | set(allowed.split())) for kind in kinds)
        if fits and len(kinds) >= len(needed) and all(any(one in kind for kind in kinds) for one in needed):
            # The earlier rule is the more specific.
            found = {role: cost + (0.5 if found else 0) for role, cost in costs.items()} | found
    return found


def _beside_others(word: str, count: int) -> set[str]:
    """As in `d_hat`, `L_bound`, `pred_u` and `predicted_threshold`."""
    table = {"l": "low", "ell": "low", "a": "low", "u": "high", "b": "high", "d": "density", "r": "density"}
    table |= {"threshold": "density", "theta": "density", "peak": "price", "best": "price", "y": "value"}
    table |= {"m": "price", "cutoff": "density", "c": "density", "x": "value"}
    return {table[word]} if count > 1 and word in table else set()


def suggested_shapes(name: str) -> list[str] | None:
    """For a result of this name: none if it is not about decisions, and None if the name says nothing."""
    return next((shapes.split() for pattern, shapes in _RESULTS if re.search(pattern, name.lower())), None)


def is_profit(name: str) -> bool:
    """Whether a figure of this name is plainly all that the algorithm earns."""
    own = set(words(name)) - {"total", "net", "final", "alg", "algo", "online", "our", "my", "sum"}
    earnings = "profit revenue reward earned earnings proceeds payoff income utility objective"
    return len(own) == 1 and (own <= set(earnings.split()) or (own == {"value"} and name != "value"))


def method_rank(name: str) -> int | None:
    """Lower for a likelier entry point, and None for a method that is never one."""
    verbs = _DECIDING.split()
    if name == "__call__":
        return verbs.index("call")
    if name.startswith("_") or _NOT_DECIDING.search(name.lower()) or PREPARING.match(name):
        return None
    return min((verbs.index(word) for word in words(name) if word in verbs), default=len(verbs))


def is_deciding(name: str) -> bool:
    return name in ("", "send") or method_rank(name) not in (None, len(_DECIDING.split()))
