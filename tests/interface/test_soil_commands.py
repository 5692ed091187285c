import csv
import json
import shutil
from pathlib import Path

import pytest
import zelnet

TESTS = Path(__file__).parents[1]
TRIAXIAL = TESTS.parent / "docs" / "examples" / "data" / "triaxial.csv"
SOIL = {"phi_ref": 38, "phi_drop": 2, "a2": 0.004, "m": 0.5}
FOOTING = "--width 2 --unit-weight 17"
CALIBRATE = "calibrate zel-simple plates.csv --unit-weight 17 --dilation 5"


def readings():
    """The example's tests by cell pressure: axial strain in %, deviator stress, volumetric strain in %."""
    tests = {}
    for pressure, *point in list(csv.reader(TRIAXIAL.read_text().splitlines()))[2:]:
        tests.setdefault(float(pressure), []).append([float(value) for value in point])
    return tests


def assert_is_the_example_soil(document):
    assert {name: document["soil"][name] for name in SOIL} == pytest.approx(SOIL, rel=0.01)
    assert document["dilation"] == pytest.approx(10, rel=0.01)


@pytest.fixture
def stored(folder):
    # Users keep files like this one, so it must never be changed to suit the code.
    shutil.copy(TESTS / "data" / "soil_version_1.json", "soil.json")
    return json.loads(Path("soil.json").read_text())


def test_a_version_1_file_opens_with_its_dilation(cli, stored):
    inputs = json.loads(cli("solve zel --soil soil.json --json", FOOTING).stdout)["inputs"]
    assert (stored["soil"].items() <= inputs["soil"].items(), inputs["dilation"]) == (True, 10)
    assert (
        json.loads(cli("solve zel --soil soil.json --dilation 0 --json", FOOTING).stdout)["inputs"][
            "dilation"
        ]
        == 0
    )


def test_a_batch_and_a_comparison_read_it_too(batch, cli, stored):
    expected = zelnet.solve("zel", width=2, unit_weight=17, soil=stored["soil"], dilation=10).q_ult
    assert batch("width,soil\n2,soil.json", "--unit-weight 17", "zel").q_ult == [expected]
    assert batch("width\n2", "--unit-weight 17 --soil soil.json", "zel").q_ult == [expected]
    assert (
        json.loads(cli("compare --soil soil.json --json", FOOTING).stdout)["results"]["zel"]["q_ult"]
        == expected
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "later zelnet"),
        ('"dilation"', '"dilatoin"', "'dilation'"),
        ('"m": 0.4', '"m": 0.4, "m": 1', "comes twice"),
        ("36.0", "NaN", "phi_ref"),
        ("36.0,", "36.0", "not valid JSON"),
    ],
)
def test_a_damaged_or_later_file_is_refused(refused, stored, old, new, cause):
    Path("soil.json").write_text(Path("soil.json").read_text().replace(old, new))
    assert cause in refused("solve zel --soil soil.json", FOOTING)


def test_a_fitted_soil_goes_straight_into_solve(cli):
    assert "phi_ref" in cli("fit-triaxial", [str(TRIAXIAL)], "-o sand.json").stdout
    document = json.loads(Path("sand.json").read_text())
    assert_is_the_example_soil(document)
    inputs = json.loads(cli("solve zel --soil sand.json --json", FOOTING).stdout)["inputs"]
    assert (inputs["soil"], inputs["dilation"]) == (document["soil"], document["dilation"])


def test_laboratory_files_with_a_spaced_header_over_tabbed_rows_are_read(cli):
    header = "eps1     epsv    Void ratio   q        p        eta = q/p  \r\n"
    header += "[%]  [%]  [-]  [kPa]  [kPa]  [-]\r\n\r\n"
    for pressure, points in readings().items():
        rows = (f"{strain}\t{volume}\t0.7\t{q}\t{pressure + q / 3}\t1\r\n" for strain, q, volume in points)
        Path(f"{pressure:g}.dat").write_bytes((header + "".join(rows)).encode())
    assert_is_the_example_soil(json.loads(cli("fit-triaxial 50.dat 150.dat 400.dat").stdout))


def test_cell_pressures_and_dilation_may_come_from_flags(cli, refused):
    for pressure, points in readings().items():
        rows = "".join(f"{strain / 100};{q / 1000}\n" for strain, q, _ in points)
        Path(f"{pressure:g}.csv").write_text("Axial strain;q (MPa)\n" + rows.replace(".", ","))
    command = "fit-triaxial 50.csv 150.csv 400.csv"
    pressures = "--cell-pressure 50 --cell-pressure 150 --cell-pressure 400"
    assert "--cell-pressure" in refused(command)
    assert "each of the 3 files" in refused(command, "--cell-pressure 50")
    assert "--dilation" in refused(command, pressures)
    assert_is_the_example_soil(json.loads(cli(command, pressures, "--dilation 10").stdout))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Axial strain (%)", "Axial strain", "tests.csv from row 3: axial_strain goes past 1"),
        ("Axial strain (%)", "Axial strain (mm)", "cannot convert"),
        ("Deviator stress", "Force", "no column for deviator_stress"),
        ("Volumetric strain (%)", "Pore pressure", "pore pressure"),
        ("\n50,4,", "\n50,x,", "row 8: axial_strain='x'"),
        ("\n50,4,", "\n90,4,", "runs from 50 to 90"),
    ],
)
def test_a_doubtful_triaxial_file_is_refused(refused, old, new, cause):
    Path("tests.csv").write_text(TRIAXIAL.read_text().replace(old, new))
    assert cause in refused("fit-triaxial tests.csv")


@pytest.fixture
def plates(folder):
    """Two tests of a known soil, with each footing described on its first row alone."""
    lines = ["Test;Width (mm);Depth;Settlement (mm);Load (kN/m)"]
    for width in (0.3, 1.0):
        result = zelnet.solve(
            "zel-simple",
            width=width,
            depth=0.5,
            unit_weight=17,
            dilation=5,
            soil={"phi_ref": 34, "a2": 0.005},
        )
        for step, share in enumerate((0.005, 0.02, 0.05, 0.1)):
            footing = ";;" if step else f"P{width};{1000 * width:g};0.5"
            lines.append(
                f"{footing};{1000 * share * width:g};{width * result.pressure_at(share * width):.4f}"
            )
    Path("plates.csv").write_text("\n".join(lines).replace(".", ","))
    return Path("plates.csv")


def test_calibrate_recovers_the_soil_and_draws_it(cli, plates):
    outcome = cli(CALIBRATE, "-o soil.json --plot fit.png")
    document = json.loads(Path("soil.json").read_text())
    assert (outcome.exit_code, outcome.stderr, len(document["fit"]["tests"])) == (0, "", 2)
    assert (document["soil"]["phi_ref"], document["soil"]["a2"]) == pytest.approx((34, 0.005), rel=0.01)
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (";;;6;", ";;;;", "row 3 has no settlement"),
        ("1000;0,5", "1000;", "depth is empty"),
        (";;;15;", ";;;5;", "goes back"),
    ],
)
def test_calibrate_warns_of_gaps_and_unloading(cli, plates, old, new, warning):
    plates.write_text(plates.read_text().replace(old, new))
    assert warning in cli(CALIBRATE).stderr


def test_calibrate_refuses_doubtful_files_and_keeps_its_inputs(refused, plates, stored):
    assert "overwrite" in refused(CALIBRATE, "-o plates.csv")
    assert "overwrite" in refused(CALIBRATE, "--soil soil.json -o soil.json")
    assert "'phi_ref'" in refused(CALIBRATE, "--fit phi_rf")
    assert "check --shape" in refused("calibrate plates.csv --unit-weight 17 --shape circle")
    plates.write_text(plates.read_text().replace("Settlement (mm)", "Settlement"))
    assert "plates.csv from row 2: a settlement" in refused(CALIBRATE)


def test_fitting_without_scipy_names_the_extra(refused, without):
    without("scipy")
    assert "zelnet[calibrate]" in refused("fit-triaxial", [str(TRIAXIAL)])
