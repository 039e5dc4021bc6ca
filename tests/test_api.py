import json
from pathlib import Path

import pytest

import bridge
from tests.cli.samples import OVERFLOW, OVERFLOWING
from tests.helpers import ebridge, write_model


def test_the_api_does_the_jobs_of_the_commands():
    model = write_model(Path("tank"), OVERFLOWING)
    assert bridge.check_models(model) == []
    assert (
        bridge.list_obligations(model)
        == json.loads(ebridge("obligations", model, "--json").stdout)["obligations"]
    )
    report = bridge.prove(model, only=OVERFLOW, solvers=["cvc5"])
    assert isinstance(report, bridge.Report)
    assert (report.exit_code, report.results[0].status) == (1, bridge.Status.REFUTED)
    assert bridge.status(model).to_json() == json.loads(ebridge("status", model, "--json").stdout)
    assert Path("smt", bridge.export_smt(model, out="smt", only=OVERFLOW)[0]["file"]).is_file()
    assert bridge.refinement_graph(model).edges["Valve", "Tank"]["kind"] == "refines"
    assert {"z3", "cvc5"} <= bridge.available_solvers().keys()


def test_bad_input_and_bad_solvers_raise():
    with pytest.raises(bridge.InputError, match=r"model\.eventb:1:\d+: error: unknown name 'y'"):
        bridge.prove(write_model(Path("m"), "context C axioms @a y > 0 end"))
    with pytest.raises(bridge.SolverError):
        bridge.prove("m", solvers="z4")


def test_every_public_name_is_documented():
    manual = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
    assert [
        name for name in bridge.__all__ if f"`{getattr(bridge, name).__name__}" not in manual
    ] == []
