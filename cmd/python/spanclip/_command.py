"""Finding and running the spanclip command."""

import contextlib
import importlib.metadata
import os
import shutil
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

import numpy as np

FileName = str | os.PathLike[str]
Option = FileName | float | bool | Sequence[FileName] | None

_PACKAGE = Path(__file__).parent
_NAMES = ("spanclip", "spanclip.exe")


class SpanclipError(Exception):
    """The command refused its input, or failed."""


class SpanclipWarning(UserWarning):
    """A warning or note from the command."""


def warn(message: str) -> None:
    """Warn at the user's line, however deep in this package the warning arises."""
    level = 1
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if not frame.f_globals.get("__name__", "").startswith(("spanclip._", "contextlib")):
            break
        level += 1
    warnings.warn(message, SpanclipWarning, stacklevel=level)


def executable() -> str:
    """Return $SPANCLIP, or else the command that was installed with this package, or else the one on the PATH."""
    if given := os.environ.get("SPANCLIP"):
        return given
    for name in _NAMES:
        if (_PACKAGE / "bin" / name).is_file():
            return str(_PACKAGE / "bin" / name)
    # An editable install leaves the package in the clone, and puts the command among the scripts.
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("spanclip") or []:
            if file.name in _NAMES and os.path.isfile(file.locate()):
                return os.fspath(file.locate())
    if found := shutil.which("spanclip"):
        return found
    raise SpanclipError(
        "the spanclip command was not found; install this package with pip, or put the command on the PATH "
        "or in $SPANCLIP"
    )


def flags(options: Mapping[str, Option], **fixed: Option) -> list[str]:
    """Return keywords as flags. fixed are those that this package sets, which an option must not contradict."""
    by_name: dict[str, list[str]] = {}
    for key, value in [*fixed.items(), *options.items()]:
        name = key.rstrip("_").replace("_", "-")  # lambda is a word of Python's, so it is written lambda_
        words = _flag(name, value)
        if words and by_name.setdefault(name, words) != words:
            raise SpanclipError(f"{key}={value} conflicts with {by_name[name][0]}, which another argument sets")
    return [word for words in by_name.values() for word in words]


def _flag(name: str, value: Option) -> list[str]:
    if value is None or isinstance(value, (bool, np.bool_)):
        return [f"--{name}=true"] if value else []  # alone, a flag that needs a value would take the next word
    if isinstance(value, (str, os.PathLike)):
        return [f"--{name}={os.fspath(value)}"]
    if isinstance(value, (list, tuple)) and name == "reward-file":  # the one flag that may be repeated
        return [word for item in value for word in _flag(name, item)]
    if np.ndim(np.asarray(value, dtype=object)) > 0:
        raise SpanclipError(f"{name.replace('-', '_')} takes one value, and was given a {type(value).__name__}")
    return [f"--{name}={value}"]


class Command:
    """A running command, with pipes to its input and from its output.

    model_file is a temporary file that the user never saw. Messages call it "the model".
    """

    def __init__(self, arguments: list[str], model_file: str | None = None) -> None:
        program = executable()
        self._model_file = model_file
        # A file, since a pipe that nobody reads would fill up.
        self._errors = tempfile.TemporaryFile()
        self._errors_read = 0
        try:
            # In a session or group of its own, Ctrl-C reaches only Python, which may want to go on.
            self._process = subprocess.Popen(
                [program, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors,
                encoding="utf-8", errors="replace", start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._errors.close()
            raise SpanclipError(f"{program} could not be started: {error}") from error
        assert self._process.stdin and self._process.stdout
        self.input: IO[str] = self._process.stdin
        self.output: IO[str] = self._process.stdout

    def finish(self, accepted: tuple[int, ...] = (0,), quiet: bool = False) -> str:
        """Wait for the command, pass on its warnings unless quiet, and return the rest of its output."""
        self._close_input()
        rest = self.output.read()
        code = self._process.wait()
        notes, error = self._take_errors()
        if code not in accepted and not error:
            raise SpanclipError("\n".join([f"spanclip ended with code {code}", *notes]))
        for note in [] if quiet else notes:
            warn(note)
        if error:
            raise SpanclipError(error)
        return rest

    def pass_on_warnings(self) -> None:
        """Pass on the warnings so far, while the command runs."""
        notes, error = self._take_errors()
        for note in notes + ([error] if error else []):
            warn(note)

    def close(self) -> None:
        """End the command at once, if it still runs."""
        self._process.kill()
        self._process.wait()
        self.close_files()

    def close_files(self) -> None:
        """Let go of the command without ending it."""
        self._close_input()
        self.output.close()
        self._errors.close()

    def _close_input(self) -> None:
        with contextlib.suppress(OSError):  # it has ended, and its exit code tells why
            self.input.close()

    def _take_errors(self) -> tuple[list[str], str]:
        """Return the warnings and the error that the command has printed since the last call."""
        if os.fstat(self._errors.fileno()).st_size == self._errors_read:
            return [], ""
        self._errors.seek(self._errors_read)
        text = self._errors.read().decode(errors="replace")
        self._errors_read = self._errors.tell()
        if self._model_file:
            text = text.replace(self._model_file, "the model")
        notes, _, error = ("\n" + text).partition("\nspanclip: ")
        lines = [line for line in notes.splitlines() if line and not line.startswith("solve: still working")]
        return [line.removeprefix("warning: ") for line in lines], error.strip()
