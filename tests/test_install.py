"""Installed outside the checkout, ebridge finds its grammars, pages and solvers."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import MODELS, ROOT


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def wheel():
    run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", ROOT)
    return next(Path("dist").glob("*.whl"))


def git_url():
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_it_proves_a_model(source):
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", "site", source())
    shutil.copytree(MODELS / "first", "first")
    environment = {**os.environ, "PYTHONPATH": str(Path("site").resolve())}
    assert "/site/bridge/" in run(
        sys.executable, "-c", "import bridge; print(bridge.__file__)", env=environment
    )
    assert "8 of 8 obligations proved" in run("site/bin/ebridge", "prove", "first", env=environment)
    assert "wrote" in run(
        "site/bin/ebridge", "dashboard", "first", "--out=page.html", env=environment
    )
