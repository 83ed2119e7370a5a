"""What people's names suggest: the roles that each may have, graded by how seldom it does."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.weights import (
    GUESS,
    LESS_USUAL,
    NEARLY_PLAIN,
    RARE,
    SECONDARY,
    UNCOMMON,
    WEAK,
)

Costs: TypeAlias = dict[str, float]

_WORDS = {
    "density": "density densities dens ratio rho vd vpw vw efficiency efficiencies eff unit per rate bang "
    "ppu roi roas yield cpm ecpm apr",
    "price": "price quote px fx exchange preis prix precio close fare tariff intensity intensities spot lmp",
    "value": "value val v p valor valeur wert bid offer",
    "profit": "profit reward utility utilities gain benefit worth payoff revenue payment fee importance "
    "score beneficio",
    "weight": "weight wt wgt w size sz volume vol mass demand peso poids gewicht quantity quantities qty "
    "kg kilo ton tonne lbs mb gb byte litre liter kwh mwh seat",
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
    "capacity": "capacity capacities cap budget capacidad capacite capacité kapazitaet knapsack sack bag",
    "stock": "dollar usd shares inventory stock wealth money cash fund capital holding asset supply "
    "endowment "
    "balance energy principal units position coin btc euro seat",
    "whole": "total initial init starting start full overall to sell buy num",
    "used": "used filled occupied consumed spent sold current cur curr so far converted traded packed bought "
    "purchased booked",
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
    ("predicted high", "bound interval range", {"upper": 0, "prediction": SECONDARY}),
    ("predicted high", f"{_VALUE} bound", {"prediction": LESS_USUAL, "upper": SECONDARY}),
    ("interval low", f"{_VALUE} bound predicted", {"lower": 0}),
    ("interval high", f"{_VALUE} bound predicted", {"upper": 0}),
    ("predicted", f"{_VALUE}", {"prediction": 0, "interval": UNCOMMON}),
    ("predicted range", _VALUE, {"interval": 0}),
    ("interval", f"{_VALUE} predicted bound range", {"interval": LESS_USUAL, "range": RARE}),
    ("predictor", f"{_VALUE} predicted", {"predictor": 0, "prediction": SECONDARY}),
    ("high earlier", f"{_VALUE} used", {"highest": 0}),
    ("low earlier", f"{_VALUE} used", {"lowest": 0}),
    ("earlier many", _VALUE, {"history": 0, "item": SECONDARY}),
    ("earlier", _VALUE, {"history": LESS_USUAL, "highest": SECONDARY, "item": SECONDARY}),
    ("low", f"{_VALUE} bound range", {"L": NEARLY_PLAIN, "lower": SECONDARY}),
    ("high", f"{_VALUE} bound range", {"U": NEARLY_PLAIN, "upper": SECONDARY}),
    ("range", f"{_VALUE} bound", {"range": 0, "interval": RARE}),
    ("high weight", "item bound", {"max_weight": 0, "capacity": SECONDARY}),
    ("weight bound", "", {"capacity": 0, "max_weight": UNCOMMON}),
    (
        "remaining",
        "capacity stock weight cost fill",
        {"remaining": 0, "spare": SECONDARY, "capacity": UNCOMMON},
    ),
    ("remaining time", "count item", {"left": 0, "after": SECONDARY}),
    ("remaining item", "count", {"left": 0, "after": SECONDARY}),
    ("capacity", "whole high weight bound", {"capacity": 0, "remaining": SECONDARY + NEARLY_PLAIN}),
    ("stock", "whole high cost weight", {"capacity": 0, "remaining": SECONDARY + NEARLY_PLAIN}),
    ("whole weight", "", {"capacity": SECONDARY, "used": SECONDARY}),
    ("whole cost", "", {"capacity": SECONDARY, "used": SECONDARY}),
    ("fill", "used capacity", {"fill": 0, "used": SECONDARY}),
    ("used", "capacity stock weight cost whole", {"used": 0, "fill": SECONDARY}),
    ("last", "filler time price item", {"last": 0}),
    ("count time", "high", {"n": 0, "index": UNCOMMON}),
    ("high time", "", {"n": SECONDARY}),
    ("count item", "", {"n": 0}),
    ("count price", "", {"n": 0}),
    ("horizon", "time many item", {"n": 0}),
    ("time", "index used item", {"index": 0, "number": SECONDARY, "n": UNCOMMON}),
    ("index", "item", {"index": 0, "number": UNCOMMON}),
    ("name", "item", {"name": 0}),
    ("date", "used", {"date": 0, "index": SECONDARY}),
    ("seed", "rng", {"seed": 0}),
    ("rng", "state", {"rng": 0}),
    ("density", f"{_VALUE} item many weight used cost", {"value": 0, "total": weights.CONTRARY_NAME}),
    ("whole value", "item many", {"total": 0}),
    ("price", "item many used stock", {"value": 0, "total": UNCOMMON, "weight": RARE}),
    ("profit", "item many used whole", {"total": 0, "value": SECONDARY}),
    ("value", "item many used", {"value": 0, "total": 0, "item": UNCOMMON}),
    ("weight", "item many used", {"weight": 0, "capacity": RARE}),
    ("cost", "item many", {"weight": LESS_USUAL, "value": RARE, "total": RARE, "capacity": UNCOMMON}),
    ("item", "many used", {"item": 0}),
    ("many", "", {"item": LESS_USUAL}),
)
_SYMBOLS: dict[str, Costs] = {
    "L": {"L": 0},
    "U": {"U": 0},
    "m": {"L": NEARLY_PLAIN},
    "M": {"U": NEARLY_PLAIN, "capacity": RARE},
    **dict.fromkeys(("l", "ell", "ℓ"), {"L": LESS_USUAL, "lower": SECONDARY}),  # noqa: RUF024
    **dict.fromkeys(("u", "h", "H"), {"U": LESS_USUAL, "upper": SECONDARY}),  # noqa: RUF024
    "a": {"lower": WEAK, "L": RARE},
    "b": {"upper": WEAK, "U": RARE, "capacity": RARE},
    **dict.fromkeys(("theta", "θ", "phi", "fluctuation", "fluctuation_ratio"), {"spread": RARE}),  # noqa: RUF024
    **dict.fromkeys(("eps", "epsilon", "ε"), {"max_share": RARE}),  # noqa: RUF024
    **dict.fromkeys(("threshold", "tau", "cutoff"), {"prediction": GUESS}),  # noqa: RUF024
    **dict.fromkeys(("B", "C"), {"capacity": 0}),  # noqa: RUF024
    **dict.fromkeys(("k", "K", "D", "Q", "S", "limit"), {"capacity": WEAK}),  # noqa: RUF024
    **dict.fromkeys(("n", "N", "T", "count"), {"n": 0}),  # noqa: RUF024
    "W": {"capacity": 0, "weight": UNCOMMON},
    "w": {"weight": 0, "fill": UNCOMMON, "capacity": RARE},
    "c": {"capacity": WEAK, "weight": WEAK, "value": WEAK, "total": WEAK},
    "p": {"value": 0, "total": 0, "prediction": UNCOMMON},
    "P": {"value": SECONDARY, "total": SECONDARY, "prediction": UNCOMMON},
    "y": {"fill": SECONDARY, "used": SECONDARY, "prediction": WEAK},
    "z": {"fill": 0, "used": SECONDARY},
    "s": {"weight": UNCOMMON},
    "q": {"weight": UNCOMMON, "item": UNCOMMON},
    "d": {"value": SECONDARY, "weight": WEAK, "index": WEAK},
    "r": {"value": UNCOMMON, "total": UNCOMMON, "remaining": UNCOMMON},
    "x": {"item": WEAK, "value": RARE, "total": RARE},
    "it": {"item": 0},
    "value": {"value": 0, "total": 0},
    "weight": {"weight": 0},
    "weights": {"weight": 0},
    "seats": {"weight": 0, "capacity": 0},
    **dict.fromkeys(("dims", "dimensions", "n_dims", "num_dims", "n_resources"), {"resources": 0}),  # noqa: RUF024
    **dict.fromkeys(("dim", "num_dimensions", "num_resources"), {"resources": 0}),  # noqa: RUF024
    "_": {"index": UNCOMMON, "value": RARE, "total": RARE, "weight": RARE},
}

_HINTS = {
    "L": "support salvage scrap trough bottom offpeak cheapest poorest bear down",
    "U": "resistance peak top surge scarcity dearest priciest richest bull up cap",
}
"""Trades have their own words for the ends of the range, but each has other meanings too."""

RATIO = re.compile("(^|_)(ratio|cr)($|_)|competitive")
_RESULTS = (
    (RATIO.pattern, "ratio"),
    ("opt|offline|ratio|switch|thresh|reject|skip|time|elapsed|bound|best|max|min|alpha|densit|reserv", ""),
    ("frac|proportion|portion", "fractions shares rest fill"),
    ("remain|left|room|resid|free|inventory|holding", "remaining"),
    (
        "profit|value|revenue|reward|gain|utility|earn|alg|yen|cash|proceeds|objective",
        "gains earned profit revenue",
    ),
    ("cost|paid|bill|expense|outlay|spend", "gains earned profit revenue used weight"),
    ("used|util|fill|load|weight|spent|^[zyw]$", "used fill weight amounts"),
    ("amount|alloc|quantit|qty|sold|sell|sale|trade|buy|bought|purchas", "amounts used"),
    ("decision|accept|take|select|chosen|pack|pick|admit|^xs?$", "flags ones fractions amounts count"),
)

_DECIDING = (
    "offer run solve process step decide allocate trade exchange simulate execute play handle on consider "
    "receive observe arrive arrival admit accept act sell convert pack select choose feed next update add "
    "take try should call insert push put submit evaluate online make get decision fit search "
    "buy purchase procure book charge"
)
_NOT_DECIDING = re.compile(
    r"offline|optim(al|um)$|^opt|hindsight|plot|draw|show|print|save|load|generat|ratio$|test"
)
PREPARING = re.compile(
    r"^(reset|setup|set_up|start|begin|init|initiali[sz]e|prepare|configure|set_\w+|new_\w+)$"
)
HELPING = re.compile("sub|aux|inner|helper|te?mp|scratch|shadow|virtual")
COMMITTING = re.compile(
    r"^(accept|add|commit|update|take|pack|record|admit|insert|put|apply|execute|sell|buy)"
)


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
    """Gives L or U if the name is one of a pair such as `min_x` and `max_x`, whatever x is."""

    def parted(name: str) -> tuple[set[str], list[str]]:
        ends = {kind for word in words(name) for kind in _kinds(word) & {"low", "high"}}
        return ends, [word for word in words(name) if not _kinds(word) & ends]

    ends, stem = parted(name)
    is_paired = any(theirs and theirs != ends and same == stem for theirs, same in map(parted, others))
    return ("L" if "low" in ends else "U") if len(ends) == 1 and is_paired else None


def likely_end(name: str, others: Iterable[str]) -> str | None:
    """Gives L or U if just this name hints at one end, as `support_price` does, and just one at the other."""

    def hints(name: str) -> set[str]:
        if meanings(name).keys() & {"prediction", "max_weight"} or is_plural(name):
            return set()
        kinds = {kind for word in words(name) for kind in _kinds(word)}
        found = {end for end, kind in (("L", "low"), ("U", "high")) if kind in kinds}
        return found or {end for end, hinting in _HINTS.items() if set(words(name)) & set(hinting.split())}

    ends = sorted(end for other in others for end in hints(other))
    return hints(name).pop() if ends == ["L", "U"] and len(hints(name)) == 1 else None


def is_size(name: str) -> bool:
    """Whether it names what one item needs of some resource, as `weight_x` and `cpu` do."""
    kinds, parts = {kind for word in words(name) for kind in _kinds(word)}, set(words(name))
    is_sized = "weight" in kinds or parts & {"cpu", "cpus", "gpu", "gpus", "mem", "memory", "ram", "disk"}
    others = {
        "whole",
        "used",
        "remaining",
        "high",
        "low",
        "bound",
        "capacity",
        "density",
        "stock",
        "predicted",
    }
    return bool(is_sized) and not kinds & others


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
        return {"value": 0, "total": weights.CONTRARY_NAME}
    known = [kind for kind in kinds if kind]
    found = _by_rules(known)
    if len(known) == len(kinds):
        return found
    # As in `truck_capacity` and `min_fuel_price`. A lone `max` could be the most of anything.
    valued = any(kind & set(_VALUE.split()) for kind in known)
    doubtful = () if valued else ("L", "U", "lower", "upper", "range", "interval", "prediction", "n")
    return {role: GUESS if role in doubtful else cost + weights.UNKNOWN_WORD for role, cost in found.items()}


def may_mean(name: str, role: str, below: float = WEAK) -> bool:
    """Whether the name has this meaning, at less than this cost."""
    return role in (costs := meanings(name)) and costs[role] < below


def _by_rules(kinds: list[set[str]]) -> Costs:
    found: Costs = {}
    for required, allowed, costs in _RULES:
        needed = set(required.split())
        fits = all(kind & (needed | set(allowed.split())) for kind in kinds)
        if fits and len(kinds) >= len(needed) and all(any(one in kind for kind in kinds) for one in needed):
            # The earlier rule is the more specific.
            found = {role: cost + (UNCOMMON if found else 0) for role, cost in costs.items()} | found
    return found


def _beside_others(word: str, count: int) -> set[str]:
    """Some words have a kind only beside others, as in `d_hat`, `pred_u` and `predicted_threshold`."""
    table = {"l": "low", "ell": "low", "a": "low", "u": "high", "b": "high", "d": "density", "r": "density"}
    table |= {"threshold": "density", "theta": "density", "peak": "price", "best": "price", "y": "value"}
    table |= {"m": "price", "cutoff": "density", "c": "density", "x": "value"}
    return {table[word]} if count > 1 and word in table else set()


def suggested_shapes(name: str) -> list[str] | None:
    """The shapes that suit a result of this name: [] if it is no decision, None if it says nothing."""
    return next((shapes.split() for pattern, shapes in _RESULTS if re.search(pattern, name.lower())), None)


def is_profit(name: str, is_cost: bool = False) -> bool:
    """Whether a figure of this name is plainly all that the algorithm earns, or all that it pays."""
    own = set(words(name)) - {"total", "net", "final", "alg", "algo", "online", "our", "my", "sum"}
    earnings = "profit revenue reward earned earnings proceeds payoff income utility objective"
    earnings = "cost bill paid spend spent expense outlay objective" if is_cost else earnings
    return len(own) == 1 and (own <= set(earnings.split()) or (own == {"value"} and name != "value"))


def method_rank(name: str) -> int | None:
    """The rank is lower for a likelier entry point, and None for a method that is never one."""
    verbs = _DECIDING.split()
    if name == "__call__":
        return verbs.index("call")
    if name.startswith("_") or _NOT_DECIDING.search(name.lower()) or PREPARING.match(name):
        return None
    return min((verbs.index(word) for word in words(name) if word in verbs), default=len(verbs))


def is_deciding(name: str) -> bool:
    return name in ("", "send") or method_rank(name) not in (None, len(_DECIDING.split()))
