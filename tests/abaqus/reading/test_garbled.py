"""A deck that is cut or garbled gives a result or a clear error, and never a hang or a traceback."""

import json
import warnings

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import columnfe as cf
from tests.support.decks import Brick, buckle, material, static

MODEL = (
    "*Heading\nAll keywords\n*Parameter\nload = 2 * 0.5\n*Part, name=P\n"
    + Brick("A", (2, 2, 4), (1, 1, 1), "C3D20R").text("M", "o")
    + "*Orientation, name=o, system=CYLINDRICAL\n-5, 0, 0, -5, 0, 1\n3, 10.\n*End Part\n*Part, name=Q\n"
    + Brick("B", (2, 2, 4), (2, 1, 1), "C3D8I").text()
    + "*End Part\n*Assembly, name=S\n*Instance, name=I, part=P\n*End Instance\n"
    "*Instance, name=J, part=Q\n0, 0, 4\n1, 1, 0, 1, 1, 1, 90\n*End Instance\n"
    "*Instance, name=K, part=Q\n0, 0, 8\n*End Instance\n"
    "*Node\n1, 1, 1, 12\n2, 1, 1, 0\n3, 0, 0, 0\n*Nset, nset=R, generate\n1, 1, 1\n"
    "*Transform, nset=R\n1, 1, 0, 0, 1, 0\n"
    "*Coupling, constraint name=c, ref node=R, surface=K.BZ1\n*Distributing\n4, 6\n"
    "*Rigid Body, ref node=2, tie nset=I.AZ0\n*Equation\n2\n3, 3, 1., 1, 3, -1.\n"
    "*Tie, name=t, position tolerance=0.1\nJ.BZ0, I.AZ1\n*End Assembly\n"
    + material(more="*Density\n1e-3\n*Expansion\n1e-5\n")
    + "*Surface Interaction, name=i\n*Friction, rough\n*Contact Pair, interaction=i\nK.BZ0, J.BZ1\n"
    "*Amplitude, name=a\n0, 0, 1, 1\n*Initial Conditions, type=TEMPERATURE\nI.A, 5\n*Boundary\n2, ENCASTRE\n"
)
DECK = (
    MODEL
    + static("*Cload, amplitude=a\n3, 3, -<load>\n*Dload\nI.A, GRAV, 1, 0, 0, -1\n*Temperature\nI.A, 6")
    + buckle("*Dsload\nK.BZ1, P, 1")
)
LINES = DECK.splitlines()
FIELDS = st.sampled_from(
    [
        "",
        "0",
        "-1",
        "1",
        "2",
        "3",
        "7",
        "1e30",
        "1e-30",
        "1e999",
        "nan",
        "999999999",
        "x",
        "I",
        "I.A",
        "R",
        '"',
        "<",
        "*",
    ]
)
SETTINGS = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    path = tmp_path_factory.mktemp("garbled") / "job.inp"

    def of(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        try:
            with warnings.catch_warnings(action="error"):
                result = cf.analyse(cf.read_abaqus(path))
        except cf.ColumnfeError as error:
            assert len(str(error)) > 20
            return error
        json.dumps(result.to_dict(), allow_nan=False)
        return result

    return of


def test_the_whole_deck_runs(outcome):
    assert outcome(DECK).buckling.factors


@SETTINGS
@given(st.integers(0, DECK.index("*End Step") + 7))
def test_a_deck_that_is_cut_before_its_first_step_ends_is_refused(outcome, length):
    assert isinstance(outcome(DECK[:length]), cf.InputError)


@SETTINGS
@given(st.integers(0, len(LINES) - 1), st.integers(0, 20), FIELDS)
def test_any_field_may_be_garbled(outcome, line, field, text):
    fields = LINES[line].split(",")
    name, equals, _ = fields[field % len(fields)].rpartition("=")
    fields[field % len(fields)] = name + equals + text
    outcome("\n".join([*LINES[:line], ",".join(fields), *LINES[line + 1 :]]))


@SETTINGS
@given(st.integers(0, len(LINES)), st.integers(0, 3), st.lists(st.sampled_from(LINES), max_size=2))
def test_lines_may_be_lost_or_misplaced(outcome, line, lost, added):
    outcome("\n".join([*LINES[:line], *added, *LINES[line + lost :]]))


@SETTINGS
@given(st.integers(0, len(DECK)), st.integers(0, 5), st.binary(max_size=6))
@example(0, 0, b"\xff\xfe")
def test_bytes_may_be_garbled(outcome, start, lost, added):
    outcome(DECK[:start].encode() + added + DECK[start + lost :].encode())
