"""Opening a user's file: its size, what kind of file it is, and its text in whatever encoding."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from okpverify.model.errors import InputError

MAX_FILE_BYTES = 2 * 2**30
MAX_LINE_CHARACTERS = 2**22
_SAMPLE_BYTES = 4096
_BATCH_CHARACTERS = 2**16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as plain .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"%PDF": "a PDF; export the table as CSV",
    b"PAR1": "a Parquet file; export it as CSV",
    b"{\\rtf": "rich text; save it as plain text",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with git lfs pull",
}


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Decodes bytes that are not UTF-8 as Windows text. Digits are the same in every legacy code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("okpverify.windows", _as_windows_text)


class InputFile:
    """A file that can be read any number of times, even if it is a pipe."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        self._piped: bytes | None = None
        with self.open() as stream:
            if path.is_file():
                self.size, self._start = path.stat().st_size, stream.read(_SAMPLE_BYTES)
            else:
                self._start = stream.read(_SAMPLE_BYTES)
                self._encoding()
                self._piped = self._start + stream.read(MAX_FILE_BYTES)
                self.size = len(self._piped)
        if self.size > MAX_FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**30} GB")
        for mark, kind in _UNREADABLE.items():
            if self._start.startswith(mark):
                raise InputError(f"{path}: this is {kind}")

    @property
    def is_zip(self) -> bool:
        return self._start.startswith(b"PK\x03\x04")

    @property
    def beginning(self) -> str:
        return self._start.decode(self._encoding(), "replace").lstrip("\ufeff \t\r\n")

    def open(self) -> IO[bytes]:
        try:
            return self.path.expanduser().open("rb") if self._piped is None else io.BytesIO(self._piped)
        except (OSError, ValueError, RuntimeError) as error:
            cause = (
                "no such file" if isinstance(error, FileNotFoundError) else getattr(error, "strerror", error)
            )
            raise InputError(f"{self.name}: {cause}") from None

    def text(self) -> str:
        with self._decoded() as stream:
            return stream.read()

    def line_batches(self) -> Iterator[list[str]]:
        """Yields the lines in batches, without their line ends, whichever system saved the file."""
        done = 0
        with self._decoded() as stream:
            while text := stream.read(_BATCH_CHARACTERS) + stream.readline(MAX_LINE_CHARACTERS):
                lines = text.removesuffix("\n").split("\n")
                done += len(lines)
                if len(lines[-1]) >= MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{self.name}, line {done}: longer than {MAX_LINE_CHARACTERS:,} characters"
                    )
                yield lines

    def _decoded(self) -> IO[str]:
        encoding = self._encoding()
        errors = "okpverify.windows" if encoding == "utf-8-sig" else "replace"
        return io.TextIOWrapper(self.open(), encoding, errors)

    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self._start.startswith(mark):
                return encoding
        even, odd = self._start[::2].count(0), self._start[1::2].count(0)
        if max(even, odd) > len(self._start) // 4 >= 10 * min(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        if (b"\0" in self._start.rstrip(b"\0") or self._start.startswith(b"\0")) and not self.is_zip:
            raise InputError(f"{self.name}: not a text file (it holds NUL bytes) or an .xlsx workbook")
        return "utf-8-sig"
