"""The report's sentences and order, on made-up tables."""

import html

import pytest
import yaml
from made_up import made_up_tables
from running import ROOT

from cavroute.paper.claims import check_claims
from cavroute.paper.findings import findings, with_error
from cavroute.paper.report import render
from cavroute.study.config.schema import validate


@pytest.fixture
def tables():
    tables = made_up_tables()
    tables["fig6"].value = 8
    return tables | {"saving": tables["baselines"], "claims": check_claims(tables)}


def test_the_findings_are_the_tables_numbers(tables):
    selfish, shortest, distance, tally = (" ".join(parts) for parts in findings(tables))
    assert all(f" {number} ± 0.11%" in selfish for number in ("4.00", "1.26", "8.00"))
    assert all(f" {number} ± 0.11%" in shortest for number in ("20.00", "6.32", "40.00"))
    # At an optimum of 96, selfish drivers pay 100 and the paper's 120.
    assert f" {(120 - 100) / (120 - 96):.0%} " in shortest
    assert "50.00000 ±" in distance and "0.14577 ±" in distance
    assert all(
        part in tally for part in ("29 testable", "reproduce 28.", "reproduce 1,", "Another 7")
    )
    del tables["fig7"]
    assert "England" not in str(findings(tables))


def test_the_page_opens_with_the_findings_and_figure_1(tables, tmp_path):
    (tmp_path / "figures").mkdir()
    for name in tables:
        (tmp_path / "figures" / f"{name}.png").touch()
    defaults = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    page = render(validate(defaults | {"results": str(tmp_path)}), tables, "run <this>")
    assert "<this>" not in page
    page = html.unescape(page).replace("\u00a0", " ")
    order = [findings(tables)[0][0], 'id="fig1"', 'id="saving"', "<table", "Not counted"]
    places = [page.index(part) for part in order]
    assert places == sorted(places) and page.count("<figure") == 11
    counted, apart = page.split("Not counted")
    assert (counted.count('class="verdict"'), apart.count('class="verdict"')) == (29, 7)


def test_a_value_is_given_to_the_second_digit_of_its_error():
    assert with_error(-0.15349, 0.0091) == "−0.1535 ± 0.0091"
    assert with_error(1234.5, 120) == "1234 ± 120" and with_error(8, 0) == "8"
