"""Identifies an obligation by what it says. Labels, layout, bound names and paths play no part."""

from collections.abc import Callable
from hashlib import sha256

from bridge.obligations.obligation import Obligation

# When an encoding or a lemma turns out to be wrong, name the correction here, with a test for the
# obligations that it may have affected. Their recorded results become stale, and no others do.
# A corrected rule needs no entry, since it changes the obligations themselves.
CORRECTIONS: dict[str, Callable[[Obligation], bool]] = {}


def fingerprint(obligation: Obligation) -> str:
    flow = obligation.flow
    layout = [len(obligation.hypotheses)]
    layout += [len(flow.motions), len(flow.domain), len(flow.cuts)] if flow else []
    corrections = [name for name, affects in CORRECTIONS.items() if affects(obligation)]
    head = f"{obligation.is_health_check}{layout}{corrections}".encode()
    return sha256(head + b"".join([term.digest for term in obligation.terms()])).hexdigest()[:32]
