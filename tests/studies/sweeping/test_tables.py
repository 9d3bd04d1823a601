import pytest
from openpyxl import Workbook

import columnfe as cf
from columnfe.models import table_file
from columnfe.studies.source import Source
from columnfe.studies.sweeping.runs import plan_runs

EXPECTED = [("Épicéa", 4.5, 12500, 69500.5), ("oak", 8, 1.5e6, 70000)]
HEADER = "species,section.thickness,load.axial,materials.sheet.E\n"
PLAIN = HEADER + "Épicéa,4.5,12500,69500.5\noak,8,1500000,70000\n"


def read(case, table):
    return [
        (
            run.inputs["species"],
            (section := run.job.case.column.section).thickness,
            run.job.case.load.axial,
            section.laminate.E,
        )
        for run in plan_runs(Source.of(case, None), None, table).runs
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (HEADER.replace(",", ";") + "Épicéa;4,5;12 500;69\xa0500,5\noak;8;1'500'000;7e4\n", "cp1252"),
        ("Trials, by J. Smith\n\n" + PLAIN.replace("oak", ",,,\n# from the mill\noak"), "utf-8"),
        (
            "species,SECTION.THICKNESS (CM),Load.Axial [kN],materials.Sheet.e (GPa)\n"
            "Épicéa,0.45,12.5,69.5005\noak,8 mm,1.5 MN,70\n",
            "utf-8",
        ),
        (HEADER + "-,mm,[kN],N/mm²\nÉpicéa,4.5,12.5,69500.5\noak,8,1500,70000\n", "utf-8"),
        (HEADER + 'Épicéa,4.5,"12,500.000","69,500.5"\noak,8,"1,500,000",70000\n', "utf-8"),
        (HEADER.replace(",", ";") + "Épicéa;4,5;12.500,0;69.500,5 MPa\noak;8;1.500.000;7e4\n", "utf-8"),
    ],
    ids=["mark", "tabs", "decimal commas", "titles", "letter case", "row of units", "1,000.0", "1.000,0"],
)
def test_tables_as_people_save_them(strut, tmp_path, text, encoding):
    (tmp_path / "runs.csv").write_bytes(text.encode(encoding))
    assert read(strut(), tmp_path / "runs.csv") == [pytest.approx(row) for row in EXPECTED]


def test_another_code_page_may_stand_in_the_title_but_not_in_a_label(strut, tmp_path):
    (path := tmp_path / "runs.csv").write_bytes(f"Опыты\n{HEADER}oak,8,1500000,70000\n".encode("cp1251"))
    assert read(strut(), path) == [pytest.approx(EXPECTED[1])]
    path.write_bytes(f"Опыты\n{HEADER}дуб,8,1500000,70000\n".encode("cp1251"))
    with pytest.raises(cf.InputError, match=r"line 3: .*CSV UTF-8"):
        read(strut(), path)


def test_a_workbook_with_a_cover_sheet_and_merged_cells(strut, tmp_path):
    book = Workbook()
    book.active.append(["Column trials"])
    sheet = book.create_sheet()
    for row in (
        ["Runs"],
        ["species", "section.thickness", "load.axial (kN)"],
        ["fir", 4.5, 2],
        [None, 8, "3 N"],
    ):
        sheet.append(row)
    sheet.merge_cells("A3:A4")
    book.save(path := tmp_path / "runs.xlsx")
    assert read(strut(), path) == [("fir", 4.5, 2000, 70000), ("fir", 8, 3, 70000)]
    sheet["B4"] = "=B3*2"
    book.save(path)
    with pytest.raises(cf.InputError, match="formula in B4 has no value"):
        read(strut(), path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + 'fir,4,"12,500",70000\n', "row 2, load.axial: '12,500' could have a decimal mark"),
        (HEADER.replace(",", ";") + "fir;4;12.500;70000\n", "'12.500' could have a decimal mark"),
        (HEADER + "fir,4,5,12500,70000\n", "row 2.*no heading.*decimal commas"),
        (PLAIN + "Total,12.5,1512500,139500.5\n", "row 4.*sums up"),
        ("load.axial (kN)\nN\n5\n", "two units"),
        ("load.axial,Load.Axial\n1,2\n", "two columns"),
        ("4,5\n6,7\n", "no header row"),
        ("thickness,load\n4,5\n", "among 'thickness', 'load'. Did you mean 'section.thickness'"),
        ("Trials\nsectoin.width;Axial (kN)\n4;5\n", "Did you mean 'section.width' and 'load.axial'"),
        ("Dicke\n4\n", "no known heading among 'Dicke'. Name its columns as in section.thickness"),
        (HEADER, "no rows"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(strut, tmp_path, text, message):
    (tmp_path / "runs.csv").write_text(text, encoding="utf-8")
    with pytest.raises(cf.InputError, match=message):
        read(strut(), tmp_path / "runs.csv")


def test_cells_hold_what_a_case_file_can_and_labels_stay_text(strut, tmp_path):
    (tmp_path / "runs.csv").write_text(
        "batch;capacity.shear;load.points\n[1];TRUE;[{height=9, force=[1, 0]}]\n"
    )
    (run,) = plan_runs(Source.of(strut(), None), None, tmp_path / "runs.csv").runs
    assert (run.inputs["batch"], run.job.case.capacity.shear, run.job.case.load.points[0].height) == (
        "[1]",
        True,
        9,
    )


def test_a_table_beyond_the_limits_is_refused(strut, tmp_path, monkeypatch):
    book = Workbook()
    book.active["A1"], book.active["XFD1000000"] = "load.axial", 1
    book.save(tmp_path / "runs.xlsx")
    with pytest.raises(cf.InputError, match="limit is 5,000,000 cells"):
        read(strut(), tmp_path / "runs.xlsx")
    # The packed workbook is within this, and its sheets are not.
    monkeypatch.setattr(table_file, "MAX_BYTES", (tmp_path / "runs.xlsx").stat().st_size)
    (tmp_path / "runs.csv").write_text(PLAIN * 200, encoding="utf-8")
    for name in ("runs.xlsx", "runs.csv"):
        with pytest.raises(cf.InputError, match="the limit for a table"):
            read(strut(), tmp_path / name)


def test_the_results_never_replace_the_table(strut, tmp_path):
    (tmp_path / "results.csv").write_text("load.axial\n5\n")
    with pytest.raises(cf.InputError, match="would replace"):
        cf.sweep(strut(), table=tmp_path / "results.csv", out=tmp_path)
