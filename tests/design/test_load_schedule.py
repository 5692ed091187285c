"""Reading a schedule of loads."""

import json
from itertools import product

import numpy as np
import openpyxl
import pytest
from design_cases import PARTS

SOIL = "--standard en1997-da1 --phi 32 --unit-weight 18 --depth 1"
PAD = f"{SOIL} --shape square --width 2"
HEADER = "footing,kind,vertical\n"


@pytest.fixture
def run(cli, folder):
    """Checks a schedule. The outcome gains `footings`, and `loads` with the components by footing."""

    def check(text, flags=PAD, command="check"):
        if text is not None:
            (folder / "loads.csv").write_text(text, "utf-8")
        outcome = cli(command, "ec7 --json", "loads.xlsx" if text is None else "loads.csv", flags)
        outcome.footings = json.loads(outcome.stdout)
        outcome.loads = {
            name: [[load[part] for part in PARTS] for load in footing.get("loads", ())]
            for name, footing in outcome.footings.items()
        }
        return outcome

    return check


def test_rows_are_grouped_by_footing_wherever_they_stand(run):
    outcome = run(f"{HEADER}F1,permanent,500\nF2,Dead,300\nf1,LIVE,200\n,Q,50\n")
    assert {name: [load[0] for load in loads] for name, loads in outcome.loads.items()} == {
        "F1": [500, 200, 50],
        "F2": [300],
    }
    assert [load["kind"] for load in outcome.footings["F1"]["loads"]] == ["permanent", "variable", "variable"]
    assert outcome.exit_code == 0 and "go with the one above: 5" in outcome.stderr


def test_each_footing_may_have_its_own_inputs(run):
    text = "footing,shape,width (mm),length (mm),kind,vertical\n"
    text += (
        "A,rectangle,2000,3000,permanent,500\nA,,,,variable,100\nB,square,1500,1500,,\nB,,,,permanent,90\n"
    )
    text += "C,square,2000,,permanent,9\nC,,2500,,variable,9\n"
    found = run(text, SOIL).footings
    assert [(found[n]["inputs"]["width"], found[n]["inputs"]["length"]) for n in "AB"] == [
        (2, 3),
        (1.5, None),
    ]
    assert "line 7: width=2.5: an earlier row gave 2" in found["C"]["error"]


@pytest.mark.parametrize("odd", ["", "x", "1e2", "100 kN", "100,7"])
def test_an_odd_last_cell_changes_no_other_footing(run, odd):
    outcome = run(f"{HEADER}A,permanent,500.5\nA,variable,-20\nB,permanent,{odd}\n")
    assert [load[0] for load in outcome.loads["A"]] == [500.5, -20]
    if odd in ("1e2", "100 kN"):
        assert outcome.loads["B"][0][0] == 100
    else:
        assert "line 4" in outcome.footings["B"]["error"]


def test_sizing_a_schedule(run):
    outcome = run(
        f"{HEADER}A,permanent,500\nB,permanent,2000\nC,permanent,-5\n", f"{SOIL} --ratio 2 --step 0.1", "size"
    )
    first, second, third = outcome.footings.values()
    assert first["inputs"]["width"] < second["inputs"]["width"] == second["inputs"]["length"] / 2
    assert outcome.exit_code == 1 and "uplift" in third["error"]


@pytest.mark.parametrize(
    ("up", "forces"), list(product(["x", "y", "z", "-x", "-y", "-z"], ["reactions", "applied"]))
)
def test_global_forces_against_the_statics_of_a_force_at_a_point(run, up, forces):
    axes = dict(zip("xyz", np.eye(3), strict=True))
    rise = axes[up[-1]] * (-1 if up[0] == "-" else 1)
    for width in sorted(set("xyz") - {up[-1]}):
        across, along = axes[width], np.cross(rise, axes[width])
        force, point = -600 * rise + 30 * across - 20 * along, 0.1 * across + 0.25 * along + 2 * rise
        row = np.r_[force, np.cross(point, force)] * (-1 if forces == "reactions" else 1)
        text = "Node,L/C,FX,FY,FZ,MX,MY,MZ\n1,ULS," + ",".join(f"{x:.1f}" for x in row) + "\n"
        outcome = run(text, f"{PAD} --kind design --up {up} --forces {forces} --width-along {width}")
        assert outcome.loads["1"] == [pytest.approx([600, 30, -20, 60 + 60, 150 - 40])]
        said = " ".join(outcome.footings["1"]["warnings"])
        assert f"with {up} up; the width lies along {width}" in said and "twists" in said


def test_an_export_in_kips_with_a_title_and_a_row_of_units(run):
    text = 'TABLE: "Joint Reactions"\nJoint,OutputCase,F1,F2,F3,M1,M2,M3\n'
    text += "Text,Text,Kip,Kip,Kip,Kip-ft,Kip-ft,Kip-ft\n7,DEAD,-2,0,100,0,-10,0\n7,MODAL,1,1,1,1,1,1\n"
    kinds = "--kind dead=permanent --kind MOD*=skip --kind SNOW=variable"
    outcome = run(text, f"{PAD} {kinds} --forces reactions --up z --load-height 0.5")
    assert outcome.loads["7"] == [pytest.approx([444.822, 8.8964, 0, 13.558 + 4.448, 0], rel=1e-4)]
    assert "skipped: MODAL" in outcome.stderr and "no load is named as in --kind SNOW" in outcome.stderr


def test_a_workbook_of_two_sheets(run):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, row in (("dead", [1, "permanent", 0.5]), ("live", [1, "variable", 0.2])):
        sheet = book.create_sheet(title)
        sheet.append(["Footing", "Kind", "Vertical (MN)"])
        sheet.append(row)
    book.save("loads.xlsx")
    assert run(None, f"{PAD} --sheet dead --sheet live").loads == {
        "1": [[500, 0, 0, 0, 0], [200, 0, 0, 0, 0]]
    }


def test_a_column_of_combinations_names_the_standards_or_the_frames(run):
    rows = "footing,combination,vertical\nA,{},900\nA,{},700\n"
    tagged = run(rows.format("DA1-1", "DA1-2"), f"{PAD} --kind design").footings["A"]
    named = run(rows.format("ULS 1", "ULS 2"), f"{PAD} --kind design").footings["A"]
    assert [found["combinations"]["DA1-2"]["bearing"]["effect"] for found in (tagged, named)] == [700, 900]
    assert named["loads"][0]["name"] == "ULS 1"


def test_loads_per_metre_belong_to_a_strip(run):
    text = "footing,shape,kind,vertical (kN/m),moment_width (kNm/m)\nW,strip,G,200,10\nP,square,G,200,10\n"
    found = run(text, f"{SOIL} --width 2").footings
    assert found["W"]["passes"] and "per metre run" in found["P"]["error"]
    forgot = run("footing,kind,vertical (kN)\nP,G,200\n", f"{SOIL} --width 2").footings["P"]
    assert "is shape missing" in forgot["warnings"][0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,permanent,lots", "line 3: vertical='lots'"),
        ("B,seismic,5", "kind='seismic'"),
        ("B,,5", "has no kind"),
        ("B,permanent,", "no force or moment"),
        ("B,permanent,5,5", "decimal comma"),
    ],
)
def test_a_bad_row_fails_its_whole_footing_and_no_other(run, row, message):
    outcome = run(f"{HEADER}B,permanent,100\n{row}\nA,permanent,100\n")
    assert message in outcome.footings["B"]["error"] and outcome.footings["A"]["passes"]
    assert outcome.exit_code == 1


def test_doubtful_loads_are_warned_of(run):
    text = "footing,case,kind,vertical\nA,dead,G,-100\nA,dead,G,-100\n"
    warnings = run(text).stderr
    assert "check their signs" in warnings and "comes twice" in warnings
    gap = run("footing,kind,vertical,moment_width\nA,G,100,\nA,G,,5\n").stderr
    assert "vertical force is empty, and taken as 0, on lines 3" in gap


@pytest.mark.parametrize(
    ("header", "flags", "message"),
    [
        ("footing,kind,vertical,M", "", "'M' looks like a load"),
        ("footing,kind,vertical,Wind (kN)", "", "'Wind (kN)' looks like a load"),
        ("footing,kind,vertical,Schub kN", "", "looks like a load"),
        ("footing,kind,vertical,Horizontal", "", "looks like a load"),
        ("footing,kind,vertical,Mx", "", "as in moment_width=My"),
        ("footing,kind,Fz,Mx", "", "--forces reactions"),
        ("footing,kind,Fz,Mx", "--forces reactions --up y", "there is no column Fy"),
        ("footing,kind,Fz,Mx", "--forces reactions --up z --width-along z", "that axis is vertical"),
        ("footing,kind,vertical,moment_width", "--forces reactions", "forces is for columns Fx"),
        ("footing,kind,vertical (kN/m),moment_width (kNm)", "", "per metre run"),
        ("footing,kind,x,y", "", "no column holds a load"),
        ("pad,kind,vertical,x", "", "--column footing=HEADING"),
        ("footing,case,vertical,x", "", "--kind design"),
        ("footing,kind,vertical,x", "--kind G=dead", "permanent"),
        ("footing,kind,vertical,x", "--footing B", "there is none"),
        ("footing,kind,vertical,x", "--phi 70", "phi=70"),
    ],
)
def test_a_schedule_that_would_need_a_guess_is_refused(refused, folder, header, flags, message):
    (folder / "loads.csv").write_text(f"{header}\nA,permanent,100,5\n")
    assert message in refused("check ec7 loads.csv", PAD, flags)


def test_a_column_can_be_named_or_left_out(run):
    text = "Pad,kind,N,M,R\nA,G,100,5,101\n"
    flags = "--column footing=Pad --column vertical=N --column moment_length=M --ignore R"
    assert run(text, f"{PAD} {flags}").loads == {"A": [[100, 0, 0, 0, 5]]}


FRAME = "--forces reactions --up z"
REPEATED = [
    ("kind,vertical,horizontal_width,moment_length", ["design"] * 3, ""),
    ("kind,vertical,horizontal_width,moment_length", ["permanent", "variable"], "--load-height 0.5"),
    ("kind,name,Fz,Fx,Mz", ["permanent,G", "variable,Q", "variable,W"], FRAME),
    ("kind,name,Fz,Fx,My", ["permanent,G", "variable,E Max", "variable,E Min"], FRAME),
    ("kind,name,vertical,horizontal_width,moment_width", ["permanent,G", "skip,S", "variable,Total"], ""),
    ("kind,category,vertical,horizontal_width,moment_width", ["permanent,dead", "variable,wind"], ""),
]


@pytest.mark.parametrize(("header", "cases", "flags"), REPEATED)
def test_a_footing_is_checked_among_others_as_it_is_alone(run, header, cases, flags):
    """Footings with the same load cases, or of the same size, share some of the work."""
    random, footings = np.random.default_rng(len(header)), []
    for place in range(9):
        sizes = random.normal([300, 0, 0], [250, 40, 60], (len(cases), 3)) * [1, *random.integers(2, size=2)]
        sizes[0, 0] = 2e12 if place == 7 else sizes[0, 0]
        own = zip(cases, sizes, strict=True)
        footings.append(
            [f"F{place},{2 + place // 6},{case},{v:.1f},{h:.1f},{m:.1f}" for case, (v, h, m) in own]
        )
    header, flags = f"footing,width,{header}", f"{SOIL} --shape square --thickness 0.5 {flags}"
    together = run("\n".join([header, *(row for rows in footings for row in rows)]), flags).footings
    assert "error" in together.pop("F7")
    for name, found in together.items():
        # Blank lines keep the numbers of the rows. The second footing is there to keep the same output.
        rows = [row * row.startswith(name) for own in footings for row in own]
        other = [f"other{row[2:]}" for row in footings[0]]
        assert run("\n".join([header, *rows, *other]), flags).footings[name] == found


def test_a_flag_can_name_one_line_among_rows_that_are_alike(run):
    outcome = run(f"{HEADER}A,permanent,500\nB,permanent,500\nC,permanent,500", f"{PAD} --kind l*3=variable")
    assert [each["loads"][0]["kind"] for each in outcome.footings.values()] == [
        "permanent",
        "variable",
        "permanent",
    ]


def test_each_footing_of_one_size_takes_the_factors_of_its_own_loads(run):
    footings = run(f"{HEADER}A,design,500\nB,permanent,500\nC,variable,500").footings
    factored = [each["combinations"]["DA1-1"]["bearing"]["effect"] for each in footings.values()]
    assert factored == [500, 675, 750]
