"""Writing files: atomically, under safe names, and in folders of ebridge's own."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

_LONGEST_NAME = 100


def write_atomically(path: Path, text: str) -> None:
    """The file has its old or its new contents, whatever happens meanwhile."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and not path.is_file():  # Such as /dev/stdout, which must not be replaced.
        path.write_text(text, encoding="utf-8")
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def safe_name(text: str) -> str:
    """A user's text as one harmless part of a path."""
    plain = re.sub(r"[^\w.,+=-]|^[.-]", "_", text) or "_"
    return plain.encode()[:_LONGEST_NAME].decode(errors="ignore")


class Names:
    """Hands out relative paths that differ even on a file system that ignores case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def claim(self, parts: Iterable[str], suffix: str = "") -> str:
        stem = "/".join(map(safe_name, parts))
        path, number = stem + suffix, 1
        while path.casefold() in self._taken:
            number += 1
            path = f"{stem}~{number}{suffix}"
        self._taken.add(path.casefold())
        return path


def cache_folder(name: str) -> Path | None:
    """A private folder whose contents can be rebuilt, or None where there can be none."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ebridge", name)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None
