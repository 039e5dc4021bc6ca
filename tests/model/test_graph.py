from bridge.model.graph import foundations, order_of_work, refinement_graph
from bridge.read.text import read_text
from tests.helpers import checked

MODEL = """
machine Fine refines Rough sees Wide events
  event go extends go end  event stop refines halt wait end  event new end
end
machine Rough sees Base events event go end event halt end event wait end end
context Wide extends Base end
context Base end
context Apart end
"""


def test_each_component_comes_after_what_it_builds_on():
    names = [component.name for component in checked(MODEL).components]
    assert names == ["Apart", "Base", "Wide", "Rough", "Fine"]


def test_each_cycle_is_found_and_left_out_of_the_order():
    text = "context A extends B end context B extends A end context C extends C end context D end"
    order, cycles = order_of_work({c.name.text: c for c in read_text("f", text).components})
    assert order == ["D"]
    assert sorted(cycles) == [["A", "B"], ["C"]]


def test_the_edges_between_components_and_between_events():
    graph = refinement_graph(checked(MODEL).components)
    assert {edge for edge in graph.edges(data="kind") if edge[2] != "in"} == {
        ("Wide", "Base", "extends"),
        ("Rough", "Base", "sees"),
        ("Fine", "Wide", "sees"),
        ("Fine", "Rough", "refines"),
        ("Fine/go", "Rough/go", "extends"),
        ("Fine/stop", "Rough/halt", "refines"),
        ("Fine/stop", "Rough/wait", "refines"),
    }
    assert graph.edges["Fine/new", "Fine"]["kind"] == "in"


def test_foundations_reach_all_the_way_up():
    found = foundations(checked(MODEL).components)
    assert found["Fine"] == {"Rough", "Wide", "Base"}
    assert found["Apart"] == set()
