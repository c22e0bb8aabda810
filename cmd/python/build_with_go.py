"""The build backend (PEP 517) that pip calls. It has Go build the command and write the wheel, as "make dist" does."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return _build(wheel_directory)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return _build(wheel_directory, "-editable")


class UnsupportedOperation(Exception):
    """PEP 517's name for what a backend does not do."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("spanclip has no source archive but its repository; build a wheel from a clone")


def _build(wheel_directory: str, *flags: str) -> str:
    if not (PROJECT / "go.mod").is_file():
        raise SystemExit("spanclip: the command is built from the whole repository, and this is only cmd/python.")
    go = shutil.which("go")
    if go is None:
        raise SystemExit(
            "spanclip: this package needs Go to build its command, and there is no go on the PATH.\n"
            "Install Go (https://go.dev/dl) and try again, or install a wheel from \"make dist\", which needs no Go."
        )
    tag = re.sub(r"\W", "_", sysconfig.get_platform())
    arguments = [go, "run", "./cmd/internal/tools/dist", "-wheel", os.path.abspath(wheel_directory), "-tag", tag]
    # The user's settings for cross-compiling, or for a workspace, are not meant for this build.
    environment = os.environ | {"GOOS": "", "GOARCH": "", "GOWORK": "off"}
    built = subprocess.run([*arguments, *flags], cwd=PROJECT, env=environment, stdout=subprocess.PIPE, text=True)
    if built.returncode != 0:
        raise SystemExit("spanclip: Go could not build the command, for the reason above. go.mod names its version.")
    return built.stdout.strip()
