"""Where ebridge keeps files of its own."""

import os
from pathlib import Path


def cache_folder(name: str) -> Path | None:
    """A private folder whose contents can be rebuilt, or None where there can be none."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ebridge", name)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None
