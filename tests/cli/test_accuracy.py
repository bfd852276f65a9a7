"""The fit on random layouts, against least squares that is told the elements and the error.

No unbiased fit can beat that reference's standard errors (the bound of Cramér and Rao), so they are
the unit of every miss here.
"""
from collections import namedtuple

import numpy as np
import pytest
from scipy.linalg import cho_factor, cho_solve
from support import ORIGIN, column, fit, of_type, write_survey

CURVES = 4
LAYOUTS = 8
STEP = 0.1  # m, of the integration
Survey = namedtuple("Survey", "steps white wander reach")
SURVEYS = {
    "even": Survey(lambda random, count: np.full(count, 5.0), 0.005, 0, 1),
    "walked": Survey(lambda random, count: 0.2 + random.gamma(2, 1.5, count), 0.01, 0, 1),
    "worn": Survey(lambda random, count: np.full(count, 4.0), 0.001, 0.003, 10),
}


def random_layout(random):
    """The stations of the joints and of the end, and the arcs' curvatures."""
    radii = np.exp(random.uniform(np.log(300), np.log(2000), CURVES))
    lengths = []
    for radius in radii:
        entry, leaving = random.uniform(1.8, 3.5, 2) * np.sqrt(radius)
        lengths += [random.uniform(120, 300), entry, random.uniform(100, 300), leaving]
    stations = np.cumsum([*lengths, 200])
    return stations[:-1], stations[-1], random.choice([-1, 1], CURVES) / radii


def positions(parameters, stations):
    """As complex numbers. The parameters are joints, curvatures, a side step and a heading."""
    joints, curvatures, (side, heading) = np.split(parameters, [4 * CURVES, 5 * CURVES])
    grid = np.arange(0, stations[-1] + 2 * STEP, STEP)
    turns = STEP * np.interp(grid + STEP / 2, joints, np.outer(curvatures, [0, 1, 1, 0]).ravel())
    directions = np.exp(1j * (heading + np.cumsum(turns) - turns / 2))
    path = np.cumsum(directions * STEP) - directions * STEP + 1j * side * np.exp(1j * heading)
    return np.interp(stations, grid, path)


def covariance(survey, stations):
    apart = np.abs(stations[:, None] - stations) / survey.reach
    smooth = survey.wander**2 * (1 + apart) * np.exp(-apart)
    return smooth + survey.white**2 * np.eye(len(stations))


def reference(truth, stations, normals, errors, factor):
    """Its misses of the truth, and their standard errors."""
    probes = np.diag([0.05] * 4 * CURVES + [1e-8] * CURVES + [1e-3, 1e-6])
    moves = [(positions(truth + probe, stations) - positions(truth - probe, stations))
             / (2 * probe.sum()) for probe in probes]
    rows = (np.array(moves) / normals).real
    weighted = cho_solve(factor, rows.T).T
    inverse = np.linalg.inv(weighted @ rows.T)
    return inverse @ weighted @ errors, np.sqrt(np.diag(inverse))


def trial(survey, seed):
    """The misses of the fit and of the reference, and the stated errors, all over the bound."""
    random = np.random.default_rng(seed)
    joints, end, curvatures = random_layout(random)
    truth = np.concatenate([joints, curvatures, [0, random.uniform(-np.pi, np.pi)]])
    stations = np.cumsum([0, *survey.steps(random, int(end))])
    stations = stations[stations < end]
    axis = positions(truth, stations)
    normals = 1j * np.exp(1j * np.angle(positions(truth, stations + STEP) - axis))
    factor = cho_factor(covariance(survey, stations), lower=True)
    errors = np.tril(factor[0]) @ random.normal(size=len(stations))
    points = axis + normals * errors

    elements = fit(write_survey(ORIGIN + np.column_stack([points.real, points.imag])))
    kinds = ["straight", "transition", "arc", "transition"] * CURVES + ["straight"]
    assert [element["type"] for element in elements] == kinds, f"seed {seed}"
    arcs = of_type(elements, "arc")
    found = np.concatenate([column(elements[1:], "station"), 1 / column(arcs, "radius_start")])
    stated = np.concatenate([column(elements[1:], "station_se"),
                             column(arcs, "radius_se") * curvatures**2])
    best, bound = reference(truth, stations, normals, errors, factor)
    return np.array([found - truth[:-2], best[:-2], stated]) / bound[:-2]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize("name", SURVEYS)
def test_joints_and_radii_are_as_good_as_the_points_allow(name):
    misses, best, stated = np.hstack([trial(SURVEYS[name], seed) for seed in range(LAYOUTS)])
    assert rms(best) == pytest.approx(1, abs=0.25), "the reference itself is wrong"
    assert rms(misses) < 1.05 * rms(best)
    assert rms(misses - best) < 0.2
    # The stated errors allow for creep that the points cannot rule out, so they may be larger.
    assert np.mean(np.abs(misses) < 2 * stated) > 0.9
    assert 0.9 < np.median(stated) < 1.6
