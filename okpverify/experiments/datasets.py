"""The authors' recorded data: where it lies under --data, and how to read it."""

import math
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from okpverify.experiments.instances import COUNTED_VALUES, COUNTED_WEIGHT, Floats
from okpverify.experiments.trials import Recorded
from okpverify.model.errors import InputError
from okpverify.problems.setting import Span

MAX_FILE_BYTES = 2**24
SOURCE = "https://github.com/moreda-a/OKP"
HOW_TO_GET = f"get the authors' data with `git clone {SOURCE}` and pass --data OKP"


class Dataset(NamedTuple):
    name: str
    authors_folder: str
    instances: int
    weight: Fraction
    span: Span
    records: tuple[str, str]
    """The files of SENTINEL's profits and of PP-a's predictions."""

    def folder(self, data: Path) -> Path | None:
        """Finds the data set's folder under either of its names. That may be `data` itself."""
        names = (self.name, self.authors_folder)
        candidates = [data / name for name in names]
        if data.resolve().name in names:
            candidates.append(data)
        return next((folder for folder in candidates if folder.is_dir()), None)

    def values(self, path: Path, counted: bool = False) -> Floats:
        """Reads one value a line. If `counted`, the first line is their number and they are whole."""
        rows = _rows(path, columns=1)
        if counted and rows.pop(0)[1] != [len(rows)]:
            raise InputError(f"{path}: the first line does not give the number of values, {len(rows)}")
        L, U = map(float, self.span)
        for line, (value,) in rows:
            if not L <= value <= U or (counted and value % 1):
                kind = "a whole number" if counted else "a value"
                raise InputError(f"{path}, line {line}: {value:g} is not {kind} from {L:g} to {U:g}")
        if not rows:
            raise InputError(f"{path}: holds no values")
        return np.array([value for _, (value,) in rows])

    def months(self, folder: Path) -> list[Floats]:
        return [self.values(folder / f"con_numbers_{run}.txt") for run in range(1, self.instances + 1)]

    def recorded(self, folder: Path, errors: tuple[Fraction, ...]) -> dict[tuple[Fraction, int], Recorded]:
        """Reads the authors' results by error and instance, or none if the folder has neither file."""
        paths = [folder / name for name in self.records]
        if not any(path.exists() for path in paths):
            return {}
        keys = [(error, run) for error in errors for run in range(1, self.instances + 1)]
        profits, predictions = (_lookup(path, keys) for path in paths)
        if min(profits) <= 0:
            raise InputError(f"{paths[0]}: a profit is not positive")
        return dict(zip(keys, map(Recorded, profits, predictions), strict=True))


_THOUSANDTH = Fraction(1, 1000)
COUNTED = Dataset(
    "sentinel", "Fig 3", 10, COUNTED_WEIGHT, (Fraction(1), Fraction(COUNTED_VALUES)), ("im0.txt", "adv0.txt")
)
BITCOIN = Dataset(
    "bitcoin", "Fig 4", 24, _THOUSANDTH, (Fraction(700), Fraction(20000)), ("im1.txt", "adv1.txt")
)
GOOGLE = Dataset("google", "Fig 5", 24, _THOUSANDTH, (Fraction(70), Fraction(15000)), ("im1.txt", "adv1.txt"))


def check_data(data: Path) -> None:
    if not data.is_dir():
        raise InputError(f"--data {data} is not a folder; {HOW_TO_GET}")
    if not any(dataset.folder(data) for dataset in (COUNTED, BITCOIN, GOOGLE)):
        raise InputError(
            f"--data {data} has none of the folders sentinel, bitcoin, google, Fig 3, Fig 4 and Fig 5; "
            f"{HOW_TO_GET}"
        )


def _lookup(path: Path, keys: list[tuple[Fraction, int]]) -> list[float]:
    table = {(error, run): number for _, (error, run, number) in _rows(path, columns=3)}
    for error, run in keys:
        if (float(error), run) not in table:
            raise InputError(f"{path}: no row for error {float(error):g} and instance {run}")
    return [table[float(error), run] for error, run in keys]


def _rows(path: Path, columns: int) -> list[tuple[int, list[float]]]:
    """Returns the line number and the numbers of each line that is not blank."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; {HOW_TO_GET}") from None
    rows = []
    for line, text in enumerate(lines, 1):
        if cells := text.split():
            try:
                numbers = list(map(float, cells))
            except ValueError:
                numbers = []
            if len(numbers) != columns or not math.isfinite(sum(numbers)):
                raise InputError(
                    f"{path}, line {line}: expected {columns} finite number(s), not {text[:40]!r}"
                )
            rows.append((line, numbers))
    if not rows:
        raise InputError(f"{path}: the file is empty")
    return rows
