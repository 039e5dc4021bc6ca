"""Loads the Lark grammars, from their cached tables where possible."""

import contextlib
import sys
from hashlib import sha256
from pathlib import Path
from typing import Any

import lark

from bridge.files import cache_folder

_PACKAGE = Path(__file__).resolve().parent.parent


def grammar_text(name: str) -> str:
    # A wheel holds the grammars inside the package; a checkout holds them beside it.
    folder = _PACKAGE / "grammars"
    if not folder.is_dir():
        folder = _PACKAGE.parent / "grammars"
    return (folder / f"{name}.lark").read_text(encoding="utf-8")


def parser(name: str, **options: Any) -> lark.Lark:
    text = grammar_text(name)
    options.update(parser="lalr", maybe_placeholders=False)
    if folder := cache_folder("grammars"):
        key = sha256(f"{text}{lark.__version__}{sys.version_info[:2]}".encode()).hexdigest()
        with contextlib.suppress(OSError):
            return lark.Lark(text, cache=str(folder / f"{name}-{key[:16]}"), **options)
    return lark.Lark(text, **options)
