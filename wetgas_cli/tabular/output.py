"""Where data goes: standard output, or a file that is replaced only when it is complete."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from wetgas_cli.errors import InputError, WetgasError, quoted, why_unopened

Write = Callable[[str], None]


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Write beside the target, and move into place on success."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            file, temporary = path.open("wb"), None
        else:
            path = path.resolve()
            temporary = path.with_name(f".{path.name[:200]}.{os.urandom(4).hex()}.part")
            file = temporary.open("xb")
    except (OSError, ValueError) as error:
        why = why_unopened(error)
        raise InputError(f"cannot write {quoted(path, 200)}: {why}.") from None
    try:
        with file:
            yield file
            file.flush()
            if temporary:
                os.fsync(file.fileno())
        if temporary:
            if path.exists():
                temporary.chmod(stat.S_IMODE(path.stat().st_mode))
            temporary.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WetgasError(f"cannot write {quoted(path, 200)}: {error.strerror}.") from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink(missing_ok=True)


@contextmanager
def open_output(target: str | None, for_terminal: Callable[[str], str]) -> Iterator[Write]:
    """Data is UTF-8 whatever the locale, and is flushed as it is written."""
    if target and target != "-":
        if target.lower().endswith((".xlsx", ".xls")):
            raise InputError(
                f"{quoted(target, 200)} would hold text, not a workbook. Name it .csv."
            )
        with replacing(Path(target)) as file:
            yield lambda text: _send(file, text)
    elif sys.stdout.isatty():
        yield lambda text: print(for_terminal(text), end="", flush=True)
    else:
        yield lambda text: _send(sys.stdout.buffer, text)


def _send(file: IO[bytes], text: str) -> None:
    file.write(text.encode("utf-8", "replace"))
    file.flush()
