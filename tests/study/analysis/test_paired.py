"""Paired errors against the jackknife."""

import numpy as np
import pytest
from studying import study, table

from cavroute import load_records
from cavroute.study.analysis.paired import Paired, PairedTheory


def test_cells_of_one_instance_are_paired_and_others_are_not(tmp_path):
    grid = {"nodes": 20, "rho": [0.3, 0.6], "broken": [3, 4], "gamma": 2}
    config = study(tmp_path, realizations=60, sweep=grid)
    rows, cells = table(config, "sweep"), config.sweep.cells()
    paired, records = Paired(config, cells), load_records(tmp_path).query("rho == 0.3")

    def without_each(broken):
        own = records[records.broken == broken]
        top, bottom = own.flow_change.to_numpy(), own.distance_before.to_numpy()
        return 100 / broken * (top.sum() - top) / (bottom.sum() - bottom)

    for found, jackknife in (
        (paired.difference("dP", cells[1], "dP", cells[0]), without_each(4) - without_each(3)),
        (paired.ratio("dP", cells[1], "dP", cells[0]), without_each(4) / without_each(3)),
    ):
        assert found == pytest.approx((jackknife.mean(), jackknife.std() * 59**0.5), rel=0.03)
    apart = paired.difference("dC", cells[2], "D", cells[0])
    assert apart == pytest.approx((rows.dC[2] - rows.D[0], np.hypot(rows.dC_se[2], rows.D_se[0])))


def test_the_theorys_cells_share_their_populations(tmp_path):
    grid = {"destinations": 20, "rho": 0.3, "broken": [7, 8], "gamma": 2}
    effort = {"populations": 6, "size": 128, "settle": 40, "measure": 80}
    config = study(tmp_path, sweep=grid, theory=effort)
    rows, (fewer, more) = table(config, "theory"), config.sweep.cells()
    paired = PairedTheory(config, [fewer, more])
    assert paired.difference("D", more, "D", fewer) == pytest.approx((0, 0), abs=1e-12)
    step = paired.difference("dP", more, "dP", fewer)
    assert step.mean == pytest.approx(rows.dP[1] - rows.dP[0])
    assert 0 < step.se < np.hypot(*rows.dP_se)
