"""Small models for the tests of the command line and the ledger."""

import shlex
import sys

TANK = """
context Limits
constants cap
axioms
  @cap cap ∈ ℕ ∧ cap ≥ 2
  theorem @positive cap > 0
end

machine Tank sees Limits
variables level
invariants
  @floor level ∈ ℕ
  @ceiling level ≤ cap
events
  event INITIALISATION then @empty level ≔ 0 end
  event fill where @room level < cap then @up level ≔ level + 1 end
  event drain where @some level > 0 then @down level ≔ level − 1 end
end

machine Valve refines Tank sees Limits
variables level open
invariants
  @open open ∈ BOOL ∧ (open = TRUE ⇒ level ≤ cap)
events
  event INITIALISATION extends INITIALISATION then @shut open ≔ FALSE end
  event fill extends fill then @opens open ≔ TRUE end
  event drain extends drain then @shuts open ≔ FALSE end
end
"""
OVERFLOWING = TANK.replace("level < cap", "level ≤ cap")
OVERFLOW = "Tank/fill/ceiling/INV"


def fake_solver(folder, name, code):
    """The --solver option for a Python program that misbehaves; `script` is what it was asked."""
    program = folder / f"{name}.py"
    program.write_text(f"import os, sys, time\nscript = open(sys.argv[1]).read()\n{code}\n")
    return f"--solver={name}={shlex.join([sys.executable, '-S', str(program)])} {{}}"


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
