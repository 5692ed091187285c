import csv
import os
import tracemalloc

import openpyxl
import pytest
import zelnet

CASES = "id,width,phi,unit_weight\n007,1.5,30,18\n008,2,32,19\n"


class FussyInput(zelnet.MethodInput):
    width: float


class Fussy(zelnet.Method):
    name = "fussy"
    Input = FussyInput

    def solve(self, case):
        if case.width == 99:
            raise KeyboardInterrupt
        return zelnet.Result(q_ult=1 / case.width)


def test_rows_keep_their_columns_and_gain_the_whole_result(batch):
    outcome = batch(CASES, "--depth 1", "matar-salencon")
    result = zelnet.solve("matar-salencon", width=2, phi=32, unit_weight=19, depth=1)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert list(outcome.rows[1])[:5] == ["id", "width", "phi", "unit_weight", "q_ult"]
    assert (outcome.rows[1]["id"], outcome.rows[1]["error"]) == ("008", "")
    assert (outcome.q_ult[1], float(outcome.rows[1]["mu_c"])) == (result.q_ult, result.mu_c)


def test_an_empty_cell_takes_the_flag_or_the_default(batch):
    content = "width,depth,shape\n2,,\n2,0.5,CIRCLE\n"
    common = {"width": 2, "phi": 30, "unit_weight": 18}
    outcome = batch(content, "--phi 30 --unit-weight 18 --depth 1")
    cases = ({"depth": 1}, {"depth": 0.5, "shape": "circle"})
    assert outcome.q_ult == [zelnet.solve("terzaghi", **common, **case).q_ult for case in cases]
    assert "depth is both a column and a flag" in outcome.stderr


def test_a_bad_flag_is_refused_once(batch):
    outcome = batch(CASES, "--depth -1")
    assert (outcome.exit_code, outcome.stdout, outcome.stderr.count("depth=-1")) == (2, "", 1)


@pytest.mark.parametrize(
    ("heading", "named"),
    [
        ("cohesoin", "cohesion"),
        ("Cohesian (kPa)", "cohesion"),
        ("c (kPa)", "cohesion"),
        ("Df", "depth"),
        ("dpeth_m", "depth"),
        ("Footing depth", "depth"),
        ("Water table [m]", "water_depth"),
        ("layer_thickness", "takes no layer_thickness"),
    ],
)
def test_a_near_miss_gets_a_warning(batch, heading, named):
    outcome = batch(f"width,phi,unit_weight,{heading}\n2,30,18,1")
    assert (outcome.exit_code, outcome.rows[0][heading]) == (0, "1")
    assert f"'{heading}' is not used" in outcome.stderr
    assert named in outcome.stderr


def test_ordinary_columns_get_none(batch):
    assert batch("ID,Name,Notes,Date,Grid,x,width,phi,unit_weight\n1,a,b,c,d,e,2,30,18").stderr == ""


def test_a_result_warning_reaches_its_row(batch):
    outcome = batch("width,phi,unit_weight\n2,0.52,18\n2,30,18")
    assert ["radians" in row["warnings"] for row in outcome.rows] == [True, False]
    assert "1 of 2 rows" in outcome.stderr


def test_no_column_is_lost_to_a_result_of_the_same_name(batch):
    (row,) = batch("width,phi,unit_weight,load,engine\n2,30,18,750,auto", method="characteristics").rows
    assert (row["input_load"], row["engine"]) == ("750", "auto")
    assert float(row["load"]) == pytest.approx(2 * float(row["q_ult"]))
    assert row["result_engine"] in ("net", "table")


def test_threads_change_nothing(batch):
    content = "width,layer_thickness\n" + "".join(f"{1 + step / 10},1\n" for step in range(40))
    one, two = (batch(content, f"--phi 20 --unit-weight 18 --threads {n}", "characteristics") for n in (1, 2))
    assert (one.exit_code, one.rows) == (0, two.rows)


def test_standard_input_is_read(cli):
    assert len(cli("batch vesic -", stdin=CASES).stdout.splitlines()) == 3


def test_a_plugin_that_raises_costs_only_its_row(batch, registered):
    registered(Fussy())
    outcome = batch("width\n0\n4\n", method="fussy")
    assert (outcome.exit_code, outcome.q_ult) == (1, [None, 0.25])
    assert "ZeroDivisionError" in outcome.rows[0]["error"]


FORMULAS = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)", "\t=1"]
RISKY = (
    "=head,width,phi,unit_weight\n"
    + "".join(f'"{text}",2,30,18\n' for text in [*FORMULAS, "-4.5"])
    + "x,=A1,30,18"
)


def test_text_cannot_become_a_formula_in_csv(batch):
    rows = batch(RISKY).rows
    assert [row["'=head"] for row in rows] == [*(f"'{text}" for text in FORMULAS), "-4.5", "x"]
    assert rows[-1]["width"] == "'=A1"


def test_nor_in_a_workbook(batch, folder):
    batch(RISKY.replace("x,=A1", "\x1b007,=A1"), "-o out.xlsx")
    rows = list(openpyxl.load_workbook(folder / "out.xlsx").active.iter_rows())
    assert [row[0].value for row in rows] == ["=head", *FORMULAS, -4.5, "\ufffd007"]
    assert {cell.data_type for row in rows for cell in row} == {"s", "n"}
    assert rows[1][4].value == pytest.approx(zelnet.solve("terzaghi", width=2, phi=30, unit_weight=18).q_ult)


def test_text_from_windows_goes_back_with_a_byte_order_mark(batch, folder):
    batch(CASES.replace("007", "Süd").encode("utf-16"), "-o out.csv")
    assert (folder / "out.csv").read_text("utf-8").startswith("\ufeffid,")


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_overwritten(refused, folder, link):
    (folder / "cases.csv").write_text(CASES)
    if link:
        link("cases.csv", "other.csv")
    assert "overwrite the input" in refused(
        "batch vesic cases.csv -o", "other.csv" if link else "./cases.csv"
    )
    assert (folder / "cases.csv").read_text() == CASES


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_interrupted_run_leaves_the_old_output(batch, registered, folder, name):
    registered(Fussy())
    (folder / name).write_text("earlier")
    assert batch("width\n" + "1\n" * 5000 + "99\n", f"-o {name}", "fussy").exit_code == 130
    assert (folder / name).read_text() == "earlier"
    assert sorted(path.name for path in folder.iterdir()) == ["cases", name]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("none.csv", "cannot read"),
        (". ", "cannot read"),
        ("a.csv -o out.ods", ".xlsx"),
        ("a.csv -o .", "folder"),
    ],
)
def test_a_bad_path_is_refused(refused, arguments, cause):
    assert cause in refused("batch vesic", arguments)


def test_a_hundred_thousand_rows_come_back_in_order(batch, folder):
    content = "id,width\n" + "".join(f"{row},{1 + row % 7}\n" for row in range(100_000))
    assert batch(content, "--phi 30 --unit-weight 18 -o out.csv", "transition").exit_code == 0
    expected = [zelnet.solve("transition", width=1 + step, phi=30, unit_weight=18).q_ult for step in range(7)]
    with open(folder / "out.csv") as stream:
        found = [(int(row["id"]), float(row["q_ult"])) for row in csv.DictReader(stream)]
    assert found == [(row, expected[row % 7]) for row in range(100_000)]


def test_memory_grows_no_faster_than_the_rows(batch):
    def peak(rows):
        tracemalloc.start()
        try:
            assert batch("width\n" + "1.5\n" * rows, "--phi 30 --unit-weight 18 -o out.csv").exit_code == 0
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(8000) < 4.5 * peak(2000)
