"""What most tests need: models from text, and the command line as users run it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bridge import limits
from bridge.check.development import check_development
from bridge.model.syntax import Development
from bridge.obligations.generate import generate
from bridge.read.text import read_text

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "models"
CORPUS = ROOT.parent / "shared" / "corpus"

needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="the corpus of Rodin projects is absent"
)
limits.allow_deep_formulas()


def checked(text):
    return check_development(Development("test", Path("test"), read_text("test.eventb", text)))


def obligations_of(text, deadlock=False):
    development = checked(text)
    return {each.id: each for each in generate(development, development.components, deadlock)}


def write_model(folder, text, name="model.eventb"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder


def edited(source, target, file, old, new):
    """A copy of a development in which the first `old` of one file is replaced."""
    shutil.copytree(source, target, dirs_exist_ok=True)
    text = (target / file).read_text(encoding="utf-8")
    assert old in text
    (target / file).write_text(text.replace(old, new, 1), encoding="utf-8")
    return target


def ebridge(*arguments, cwd=None, **options):
    result = subprocess.run(
        [sys.executable, "-m", "bridge", *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        check=False,
        **options,
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def by_id(result):
    """The obligations in a command's JSON."""
    return {f"{o['component']}/{o['name']}": o for o in json.loads(result.stdout)["obligations"]}
