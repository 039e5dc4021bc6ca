"""Faulty models in which `»` marks each place where a diagnostic must point."""

import re

import pytest

from bridge.diagnostics import InputError
from tests.helpers import checked


def marks(marked):
    """The text without its marks, and their lines and columns."""
    places = [
        (row, found.start() - before + 1)
        for row, line in enumerate(marked.split("\n"), start=1)
        for before, found in enumerate(re.finditer("»", line))
    ]
    return marked.replace("»", ""), places


def errors(marked):
    """The errors of a model, which must lie exactly at its marks."""
    text, places = marks(marked)
    with pytest.raises(InputError) as caught:
        checked(text)
    found = caught.value.diagnostics
    assert [(d.location.line, d.location.column) for d in found] == places, str(caught.value)
    return found


def assert_error(marked, code, message, hint):
    (error,) = errors(marked)
    assert error.code == code
    assert message in error.message
    assert hint in error.hint
    assert error.location.excerpt == marked.replace("»", "").split("\n")[error.location.line - 1]
