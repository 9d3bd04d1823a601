"""The superposed strength of glulam with glued-in bars, and the nine stubs of Kamimakise et al."""

from columnfe.capacity.methods.survey import capacity_of
from columnfe.models.case import Case
from columnfe.results.capacity import CapacityResult
from columnfe.validation.checks import EXPERIMENT, VERIFICATION, Check, Topic
from columnfe.validation.shipped import shipped_case, shipped_rows
from columnfe.validation.specimens import parity_chart

_SOURCE = "Kamimakise, Hayata and Shioya"
# Eq. 6 worked out independently, in kN m, at the seven hinges' axial forces in kN.
_MOMENTS = {35.25: 21.0, 141: 24.9, 282: 26.5, 423: 26.5, 564: 24.9, 775.5: 14.5, 916.5: 7.1}
_EQUATION = (
    "The figure with the bars' positions is missing from our copy. Three bars a face, with the outer layers "
    "100 mm apart, are assumed. Each tolerance is half a unit of the last digit."
)
_STUBS = (
    "The timber's 31.2 MPa is the mean of the five plain stubs, so only the four with bars are a prediction. "
    "Eq. 6 counts the timber's gross area, and the squash load takes the bars' holes out."
)


def topics() -> list[Topic]:
    squash = _under(0).methods["superposed"].values["squash_load"]
    checks = [Check("squash load", 1058, squash / 1e3, "kN", 0.5 / 1058)] + [
        Check(
            f"moment at {force:g} kN",
            moment,
            (_under(force).moment.superposed or 0) / 1e6,
            "kN m",
            0.05 / moment,
        )
        for force, moment in _MOMENTS.items()
    ]
    return [
        Topic(VERIFICATION, "Superposed strength", f"{_SOURCE}, eq. 6", tuple(checks), _EQUATION),
        _stubs(),
    ]


def stub_case(row: dict[str, str]) -> Case:
    """The column of a row of kamimakise_stubs.csv."""
    sizes = {
        "section.width": row["width_mm"],
        "section.depth": row["depth_mm"],
        "column.length": row["height_mm"],
    }
    plain = {} if int(row["bars"]) else {"section": {"kind": "solid", "core": "cedar"}}
    return shipped_case("reinforced", plain | sizes)


def _under(force: float) -> CapacityResult:
    return capacity_of(shipped_case("reinforced", {"load.axial": 1e3 * force}))


def _stubs() -> Topic:
    checks = []
    for row in shipped_rows("kamimakise_stubs.csv"):
        methods = capacity_of(stub_case(row)).methods
        gross = methods.get("superposed", methods["squash"])
        checks += [
            Check(row["specimen"], float(row["load_kn"]), (method.load or 0) / 1e3, "kN", method=name)
            for name, method in (("Eq. 6", gross), ("Squash load", methods["squash"]))
        ]
    return Topic(
        EXPERIMENT,
        "9 glulam stubs: closed forms",
        f"{_SOURCE}, Table 3",
        tuple(checks),
        _STUBS,
        (parity_chart(checks, "stub load"),),
    )
