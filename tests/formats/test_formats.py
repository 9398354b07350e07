"""TNTP, GMNS and GraphML, with the quirks of published files."""

import networkx as nx
import numpy as np
import pytest

from cavroute import InputError, Network
from cavroute.formats.networks import read_network

TNTP = """<NUMBER OF ZONES> 2
<FIRST THRU NODE>\t3\t\t
<NUMBER OF LINKS> 7
<END OF METADATA>

~\tinit\tterm\tcapacity\tlength\ttime\tb\tpower\tspeed\ttoll\ttype\t;
\t1\t30\t100\t2\t3\t0.5\t2\t0\t0\t1\t;
 30   2   200   4   5   0.0E+00   0   0   0   1;
\t30\t\t7\t\t300\t6\t7\t0.15\t4\t0\t0\t1
\t7\t30\t0\t8\t\t0.15\t4\t0\t0\t1\t;
\t7\t2\t400\t0\tinf\t0.15\t4\t0\t0\t1\t;
7 1 500 9 10
"""


def test_tntp(write, caplog):
    write("x_node.tntp", "Node X Y ;\n1 0 0 ;\n2 5 0;\n7\t\t1 -1\n30 2 1 ;\n")
    network = read_network(write("x_net.tntp", TNTP))
    assert network.nodes == ("1", "2", "7", "30")
    assert network.through.tolist() == [False, False, True, True]
    assert network.ids == ("1", "2", "3", "4", "6")
    assert network.oneway.all()
    assert network.capacity.tolist() == [100, 200, 300, 0, 500]
    assert network.length.tolist() == [2, 4, 6, 8, 9]
    assert network.free_flow_time.tolist() == [3, 5, 7, 0, 10]
    assert network.b.tolist() == [0.5, 0, 0.15, 0.15, 0.15]
    assert network.power.tolist() == [2, 0, 4, 4, 4]
    assert network.coordinates.tolist() == [[0, 0], [5, 0], [1, -1], [2, 1]]
    for note in ("is 7, but the file holds 6", "free_flow_time 0 is assumed", "infinite"):
        assert note in caplog.text


def test_tntp_is_known_by_its_content_and_needs_no_metadata(write, caplog):
    assert len(read_network(write("old.txt", TNTP)).tail) == 5
    assert read_network(write("bare.tntp", TNTP.split("\n\n")[1])).through.all()
    assert "no <FIRST THRU NODE>" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t100\t", "\t-100\t", "line 7: capacity is -100"),
        ("7 1 500 9 10", "7 1 50", "line 12: expected one row"),
        ("7 1 500", "7 x 500", "line 12: to is 'x'"),
        ("NODE>\t3", "NODE>\tthree", "line 2: <FIRST THRU NODE>"),
    ],
)
def test_tntp_mistakes(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read_network(write("x_net.tntp", TNTP.replace(old, new)))


GMNS_LINKS = """\
link_id,from_node_id,to_node_id,directed,length,capacity,free_speed,lanes,allowed_uses
10,1,2,TRUE,5280,500,30,2,"bike, Auto"
11,2,3,0,2640,NaN,60,,
12,3,1,1,100,500,5,1,WALK;BIKE
13,3,1,1,100,500,5,0,all
14,1,3,1,5280,700,20,1,motors
"""


@pytest.fixture
def gmns(write):
    write("net/node.csv", "node_id,name,x_coord,y_coord\n3,,30,31\n2,,20,21\n1,,10,11\n4,,0,0\n")
    write("net/config.csv", "short_length,long_length,speed,crs\nmeter,foot,mph,32619\n")
    write("net/use_group.csv", 'use_group,uses\nmotors,"light, bus"\nlight,"sov, hov2"\n')
    return write("net/link.csv", GMNS_LINKS)


@pytest.mark.parametrize("by_folder", [True, False])
def test_gmns(gmns, caplog, by_folder):
    network = read_network(gmns.parent if by_folder else gmns)
    assert network.nodes == ("3", "2", "1", "4")
    assert network.ids == ("10", "11", "14")
    assert network.oneway.tolist() == [True, False, True]
    assert network.capacity.tolist() == [1000, 1800, 700]
    assert network.free_flow_time == pytest.approx([2, 0.5, 3])
    assert network.coordinates[0].tolist() == [30, 31]
    for note in ("2 links (first on line 4) closed to cars", "capacity 1800", "one lane"):
        assert note in caplog.text


def test_gmns_without_a_length(gmns, caplog):
    gmns.write_text(GMNS_LINKS.replace("2640", ""))
    assert read_network(gmns).length[1] == (100 + 5280) / 2
    assert "median length, 2690, is assumed for 1 link (line 3)" in caplog.text


def test_gmns_without_units(gmns, caplog):
    gmns.with_name("config.csv").unlink()
    assert read_network(gmns).free_flow_time[0] == pytest.approx(60 * 5280 / 30)
    assert "no units" in caplog.text


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("config.csv", "foot", "furlong", "config.csv, line 2: long_length is 'furlong'"),
        ("link.csv", "14,1,3", "14,1,33", "link.csv, line 6: node '33' is not in node.csv"),
        ("link.csv", "2640", "-1", "link.csv, line 3: length is -1"),
    ],
)
def test_gmns_mistakes(gmns, name, old, new, message):
    file = gmns.with_name(name)
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_network(gmns.parent)


def test_graphml_as_osmnx_writes_it(tmp_path, caplog):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([("1", {"x": "-1.5", "y": "52"}), ("2", {"x": "-1.25", "y": "53"})])
    for u, v, tags in [
        ("1", "1", {"highway": "residential"}),
        ("1", "2", {"highway": "primary", "maxspeed": "25 mph", "lanes": "4", "oneway": "False"}),
        ("1", "2", {"highway": "['trunk', 'tertiary_link']", "maxspeed": "['40', '80']"}),
        ("2", "1", {"highway": "motorway", "lanes": "['3', '2']", "oneway": "True"}),
        ("2", "1", {"highway": "footway"}),
        ("2", "1", {"highway": "service", "maxspeed": "walk", "travel_time": "90"}),
    ]:
        graph.add_edge(u, v, length="1000.000", **tags)
    nx.write_graphml(graph, path := tmp_path / "streets.graphml")
    network = read_network(path)
    assert network.ids == ("1-1-0", "1-2-0", "1-2-1", "2-1-0", "2-1-2")
    assert network.oneway.all()
    assert network.free_flow_time == pytest.approx([2, 60 / 40.2336, 1, 0.6, 1.5])
    assert network.capacity.tolist() == [600, 3000, 900, 4000, 300]
    assert network.coordinates.tolist() == [[-1.5, 52], [-1.25, 53]]
    assert "speed is assumed for 2 links" in caplog.text


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.DiGraph])
def test_graphml_agrees_with_networkx(tmp_path, kind):
    graph, random = kind(nx.gnm_random_graph(12, 30, seed=1)), np.random.default_rng(1)
    for *_, values in graph.edges(data=True):
        values.update(zip(("length", "free_flow_time", "capacity"), random.random(3), strict=True))
    nx.write_graphml(graph, path := tmp_path / "graph.xml", encoding="utf-16")
    ours, theirs = read_network(path), Network.from_networkx(graph)
    for name in ("tail", "head", "oneway", "length", "free_flow_time", "capacity"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name))
    assert ours.coordinates is None


GRAPHML = """<?xml version="1.0" encoding="ISO-8859-7"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="all" attr.name="length"><default>7</default></key>
<graph edgedefault="undirected">
<edge id="e1" source="α" target="b"/>
<edge id="e2" source="b" target="c" directed="true"><data key="k">2</data></edge>
<node id="α"/><node id="b"><graph edgedefault="directed"><node id="c"/></graph></node>
</graph></graphml>
"""


def test_graphml_defaults_mixed_directions_and_nested_graphs(write):
    network = read_network(write("g.graphml", GRAPHML.encode("iso-8859-7")))
    assert (network.nodes, network.ids) == (("α", "b", "c"), ("e1", "e2"))
    assert network.length.tolist() == [7, 2]
    assert network.oneway.tolist() == [False, True]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (">2<", ">-2<", "line 6: length is -2"),
        ('target="c"', 'target="cc"', "line 6: unknown node 'cc'; did you mean 'c'"),
        ("</graph></graphml>", "", "line 9: this is not well-formed"),
        ('<edge id="e1"', '<hyperedge id="e1"', "line 5: a hyperedge"),
        ("</graphml>", '<graph edgedefault="directed"/></graphml>', "line 8: a second graph"),
        ("?>\n", '?>\n<!DOCTYPE graphml [<!ENTITY a "b">]>', "line 2: XML entities"),
    ],
)
def test_graphml_mistakes(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read_network(write("g.graphml", GRAPHML.replace(old, new).encode("iso-8859-7")))
