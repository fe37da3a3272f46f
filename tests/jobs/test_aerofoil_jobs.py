import numpy as np
import pytest

from swtopt import InputError, aerofoil_polar, inverse_design, load_problem, starter_problem, surface_velocities
from swtopt.errors import SwtoptWarning
from swtopt.formats.polar.files import read_polars

pytestmark = pytest.mark.filterwarnings("error::swtopt.errors.SwtoptWarning")


def test_starter_is_a_problem_once_saved(tmp_path, reference_problem):
    starter = starter_problem("reference-site")
    starter.save(tmp_path / "p.toml")
    assert load_problem(tmp_path / "p.toml").rotor == reference_problem.rotor and "[site]" in starter._repr_html_()
    with pytest.raises(InputError, match="--force"):
        starter.save(tmp_path / "p.toml")


def test_a_calibrated_polar_adds_its_scatter_its_band_and_the_credit(sg6043, tmp_path):
    plain, polar = (aerofoil_polar(sg6043, 3e5, [0, 4, 8], solver=name) for name in ("neuralfoil", "calibrated"))
    assert set(polar.summary) == {*plain.summary, "cl_std", "cd_std", "credit"} and not polar.warnings
    assert np.all(polar.cl < plain.cl) and polar.lift_to_drag == pytest.approx(polar.cl / polar.cd)
    assert np.all((polar.cl_std > 0.03) & (polar.cl_std < 0.1) & (polar.cd_std < 0.15 * polar.cd))
    (band,) = polar.figures[0].axes[0].collections
    assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx(polar.cl[-1] + 1.645 * polar.cl_std[-1])
    polar.save(tmp_path / "p")
    for text in (polar.headline()[-1], (tmp_path / "p/report.html").read_text(encoding="utf-8")):
        assert "UIUC Low-Speed Airfoil Test program" in text
    with pytest.warns(SwtoptWarning):
        (read,) = read_polars(tmp_path / "p/polar.csv")
    assert read.cl == pytest.approx(polar.cl) and read.cd == pytest.approx(polar.cd)
    assert "far from the measurements" in aerofoil_polar(sg6043, 5e6, [0, 4, 8], solver="calibrated").warnings[-1]


def test_polar_has_thin_aerofoil_lift_and_saves_a_polar_file(tmp_path):
    polar = aerofoil_polar("naca0009", 3e6, np.array([-4, 0, 4]), time_limit=5)
    frame = polar.frames["polar"]
    np.testing.assert_allclose(frame.cl, 2 * np.pi * np.radians(frame.alpha), rtol=0.04, atol=1e-4)
    assert polar.warnings == ("--time-limit had no effect: it is for --solver xfoil.",)
    polar.save(tmp_path / "p")
    with pytest.warns(SwtoptWarning, match="too short"):
        (read,) = read_polars(tmp_path / "p/polar.csv")
    assert read.reynolds == 3e6 and read.cd == pytest.approx(polar.cd) and "<img" in polar._repr_html_()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"re": 0.3}, "Write it in full"),
        ({"alpha": [0, np.nan]}, "--alpha nan is out of range"),
        ({"alpha": []}, "not a range"),
        ({"alpha": "0:5:1"}, "not a range"),
        ({"solver": "cfd"}, "Choose from neuralfoil, calibrated, xfoil"),
    ],
)
def test_polar_refuses(sg6043, changes, message):
    with pytest.raises(InputError, match=message):
        aerofoil_polar(sg6043, **{"re": 3e5} | changes)


def test_velocities_lead_back_to_their_aerofoil_in_every_form(sg6043, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wanted = surface_velocities(sg6043, [0, 8])
    for form in (wanted, wanted.frames["velocities"].sample(frac=0.8, random_state=0), wanted.summary):
        design = inverse_design(form, trailing_edge=wanted.trailing_edge)
        assert design.converged
        np.testing.assert_allclose(design.aerofoil.cst, sg6043.cst, atol=0.01)
    points = design.frames["points"]
    assert np.sqrt(np.mean((points.reached - points.velocity) ** 2)) == pytest.approx(design.misfit)
    assert "<img" in wanted._repr_html_() and len(design.figures) == 2 and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"x": [0.2, 25]}, "line 3: x is 25"),
        ({"velocity": [np.nan, 1]}, "line 2: velocity is missing"),
        ({"side": ["upper", "middle"]}, "Write upper or lower"),
        ({"x": [0.2, 0.2]}, "line 2 gives another velocity"),
        ({"velocity": [1, 1, 1]}, "columns of one length"),
        ({"side": None}, "the headings alpha, side"),
    ],
)
def test_columns_pass_the_checks_of_a_file(changes, message):
    columns = {"alpha": 4, "side": "upper", "x": [0.2, 0.4], "velocity": [1.5, 1.4]} | changes
    with pytest.raises(InputError, match=message):
        inverse_design({key: value for key, value in columns.items() if value is not None})
