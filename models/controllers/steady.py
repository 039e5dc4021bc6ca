"""A black box for M1_2, to be run with `ebridge simulate --controller`."""


def hold_speed(event, state):
    """Keeps its speed and never offers a new plan, so the BC's response runs to its end."""
    if event in ("AC_to_AC", "AC_to_BC"):
        return {"p_x": state["xSV"] + state["vSV"], "p_v": state["vSV"]}
    if event == "BC_to_BC":  # The guards fix this value; naming it only puts the event first.
        return {"accel": min(1, state["tBCAccel"])}
    return None
