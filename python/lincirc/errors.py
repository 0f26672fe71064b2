"""The exceptions and warnings, one for each kind of fault. None of them holds a key or any other value of a port."""

import errno
import os
from typing import Any, ClassVar


class Error(Exception):
    """Bad input or a refusal.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it, if that is known.
        place: The file, port or argument at fault, if that is known.
    """

    def __init__(self, cause: str, remedy: str | None = None, place: str | None = None) -> None:
        message = f"{place}: {cause}" if place else cause
        super().__init__(f"{message}; {remedy}" if remedy else message)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.remedy, self.place)


class EditionWarning(UserWarning):
    """A request names no edition, and so gets an older one."""


class ValueWarning(UserWarning):
    """A port takes a value, but no guarantee holds for it: a key is hardly uniform, or bits are no reduced elements."""


class FileError(Error, OSError):
    """The operating system refused a read or a write. It has `errno` and `filename`, where they are known."""

    # For a fault that is found before the system is asked.
    _usual_code: ClassVar[int | None] = None

    def __init__(self, cause: str, remedy: str | None = None, place: str | None = None) -> None:
        super().__init__(cause, remedy, place)
        self._blame(None, None)

    def _blame(self, code: int | None, filename: str | None) -> None:
        self.errno = code or self._usual_code
        self.strerror = os.strerror(self.errno) if self.errno else None
        self.filename = filename

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"errno": self.errno, "strerror": self.strerror, "filename": self.filename}


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file or folder."""

    _usual_code = errno.ENOENT


class ExistingFileError(FileError, FileExistsError):
    """A file is in the way that must not be replaced."""

    _usual_code = errno.EEXIST


class MalformedError(Error, ValueError):
    """A file breaks the rules of its format, or is cut or altered."""


class FieldError(Error, ValueError):
    """There is no such field, or the modulus does not define it."""


class InvalidValueError(Error, ValueError):
    """A value is not in the field."""


class WidthError(Error, ValueError):
    """A value has the wrong size for its port."""


class MismatchError(Error, ValueError):
    """Two things do not belong together, such as a key and a netlist of another family."""


class ParameterError(Error, ValueError):
    """A parameter is outside its range, or a port is missing or unknown."""


class LimitError(Error):
    """A request is past a documented limit, or past the memory at hand."""


class UnsupportedError(Error):
    """The chosen method or format cannot meet the request."""


class NotLinearError(Error):
    """A circuit is not linear in the port that it must be linear in."""
