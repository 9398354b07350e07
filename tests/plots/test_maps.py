"""Maps show what happened, and layouts keep the shape of a network."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from scipy.spatial import procrustes

from cavroute import Network
from cavroute.plots import style
from cavroute.plots.layout import page_positions
from cavroute.plots.view import View

pytestmark = pytest.mark.filterwarnings("error")


def colours_on(results):
    pixels = imread(results.folder / "map.png")[:, :, :3]
    return {
        colour
        for colour in (style.MORE, style.LESS, style.STRANDED, style.GOAL)
        if (np.abs(pixels - to_rgb(colour)).max(axis=2) < 0.01).sum() > 20
    }


@pytest.mark.parametrize(
    ("command", "colours"),
    [
        (["divert"], set()),
        (["divert", "--close-link", "1"], {style.MORE, style.LESS}),
        (["divert", "--close-link", "4"], {style.LESS, style.STRANDED}),
        (["rank"], {style.MORE, style.STRANDED}),
    ],
)
def test_a_map_shows_what_happened_whatever_the_names(run, write, command, colours):
    roads = write("roads.csv", "from,to\na,z\na,z\na,a\n$\\oops$,a\n東京,far\n")
    demand = write("demand.csv", "node,vehicles\na,4\n$\\oops$,2\n")
    results = run(command[0], roads, "--demand", demand, "--to", "z", *command[1:])
    assert colours_on(results) == {style.GOAL, *colours}


@pytest.mark.parametrize("places", ["0,5,5\n1,5,5\n", "far,0,0\n", "0,0,0\n1,0,9\n"])
def test_useless_coordinates_still_give_a_map(run, write, places):
    roads = write("roads.csv", "from,to\n0,1\n0,1\nfar,away\n")
    trip = [roads, "--demand", write("demand.csv", "node,vehicles\n0,2\n"), "--to", "1"]
    run("divert", *trip, "--close-link", 1, "--coordinates", write("xy.csv", f"node,x,y\n{places}"))


def test_a_small_change_in_a_large_network_is_seen_from_close_by(run, write):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    roads = write("roads.csv", "from,to\n" + "".join(f"{u},{v}\n" for u, v in grid.edges))
    trip = [roads, "--demand", write("demand.csv", "node,vehicles\n0,3\n"), "--to", "2"]
    assert colours_on(run("divert", *trip, "--close", 0, 1)) == {style.GOAL, style.MORE, style.LESS}
    view = View(Network.from_networkx(grid), np.indices((30, 30)).reshape(2, -1).T, np.array([0]))
    assert view.zoomed
    assert view.visible[view.ends[0]].all()
    assert view.visible.sum() < 50


@pytest.mark.parametrize("side", [8, 30])
def test_the_layout_of_a_grid_is_a_grid(side):
    grid = nx.grid_2d_graph(side, side + 4)
    points = page_positions(Network.from_networkx(grid), degrees=False)
    assert procrustes(list(grid), points)[2] < 0.03


def test_separate_parts_do_not_overlap():
    parts = [nx.cycle_graph(9), nx.star_graph(5), nx.path_graph(2), nx.empty_graph(3)]
    points = page_positions(Network.from_networkx(nx.disjoint_union_all(parts)), degrees=False)
    apart = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(points))
    assert apart.min() > 0.5
