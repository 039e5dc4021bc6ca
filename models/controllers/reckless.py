"""A black box for the pull-over machines, to be run with `ebridge simulate --controller`."""


def full_throttle(state):
    """Accelerates up to the speed limit, and never looks at the target."""
    speed = min(state["vSV"] + state["amax"], state["vmax"])
    return {"p_x": state["xSV"] + (state["vSV"] + speed) / 2, "p_v": speed}
