"""Lin's (1949) design example for a deck, and the T-beam tests that he reports."""

from columnfe.capacity.formulas.composite_deck import SPANS, Bending, DeckSections, deck_stresses
from columnfe.capacity.methods.survey import capacity_of
from columnfe.results.capacity_units import shown_unit
from columnfe.validation.checks import EXPERIMENT, INFORMATION, VERIFICATION, Check, Topic
from columnfe.validation.shipped import shipped_case, shipped_rows
from columnfe.validation.specimens import parity_chart

_SOURCE = 'Lin 1949, "The Practical Design"'
_PER_FOOT = 12 / 3.25  # the case is one pair of planks
_SUPPORT = {"timber_at_support": 1232, "steel_at_support": 12500}
_BEAMS = {"1": ("15 in", "4 in", "14 in", 6.3), "2": ("24 in", "6 in", "16 in", 5.7)}
_EXAMPLE = (
    "Values are for one foot of width. He takes 1024 in^4 for a composite section that has 1038, and rounds "
    "the mean shear stress from 32.8 to 33 psi, hence 2 % on what follows from these. The dead load is for "
    "his mean slab, and the stresses for that at the crown. The two stresses at the support are from his "
    "printed sections."
)
_CRACKED = (
    "He finds the neutral axis with steel worth 20.25 in^2 of timber, but its second moment counts only "
    "about 17.4 in^2. Ours has 20.25 in both."
)
_TESTS = (
    "The span is not given, so the comparison is the ratio of the plain beam's deflection to the composite "
    "one's at 20,000 lb, which needs none. Ours is for a rigid connection and his E_c / E_t = 2. Slip and "
    "shear strain lower the measured ratio, most of all with plain spikes in the smaller beams. The plain "
    "daps of series 1 are illegible at that load."
)


def topics() -> list[Topic]:
    deck = capacity_of(shipped_case("deck")).methods["deck"].values
    ours = {key: value / shown_unit(key, "US")[1] for key, value in deck.items()}
    stiffening = {series: _stiffening(*sizes) for series, (*sizes, _) in _BEAMS.items()}
    cracked = (
        Check("cracked second moment", 445, _PER_FOOT * ours["cracked_second_moment"], "in^4"),
        *(Check(key.replace("_", " "), printed, ours[key], "psi") for key, printed in _SUPPORT.items()),
    )
    tests = tuple(
        Check(
            f"series {row['series']}, {row['connection']}",
            float(row["plain_deflection_in"]) / float(row["deflection_in"]),
            stiffening[row["series"]],
            method="Transformed section",
        )
        for row in shipped_rows("lin_beams.csv")
    )
    theory = (
        Check(f"T-beam series {series}, composite / plain stiffness", _BEAMS[series][-1], ratio, "", 0.01)
        for series, ratio in stiffening.items()
    )
    return [
        Topic(VERIFICATION, "Lin's deck design", _SOURCE, (*_example(ours), *theory), _EXAMPLE),
        Topic(
            EXPERIMENT,
            "T-beams: gain in stiffness",
            "Lin 1949, after Baldock and McCullough",
            tests,
            _TESTS,
            (parity_chart(tests, "gain in stiffness"),),
        ),
        Topic(INFORMATION, "Lin's deck over a support", _SOURCE, cracked, _CRACKED),
    ]


def _example(ours: dict[str, float]) -> list[Check]:
    mean_slab = shipped_case("deck", {"section.slab_depth": "4 in"})
    weighed = mean_slab.replace(capacity={"deck": mean_slab.capacity.deck.replace(dead_load=None)})  # type: ignore[union-attr]
    dead_load = capacity_of(weighed).methods["deck"].values["dead_load"] / shown_unit("dead_load", "US")[1]
    sections = DeckSections(Bending(126.5, 2.42), Bending(1024, 5.06), 10.12, Bending(445, 4.36), 7.88)
    printed = deck_stresses(sections, SPANS["interior"], 41600, 129600, 0.3, 18.75)._asdict()
    return [
        Check("dead load", 85.6, dead_load, "psf", 0.002),
        Check("dead moment", 41600, _PER_FOOT * ours["dead_moment"], "lb in", 0.002),
        Check("live moment", 129600, _PER_FOOT * ours["live_moment"], "lb in", 0.002),
        Check("second moment of the planks", 126.5, _PER_FOOT * ours["plank_second_moment"], "in^4", 0.005),
        Check("timber at midspan", 846, ours["timber_at_midspan"], "psi", 0.02),
        Check("concrete at midspan", 582, ours["concrete_at_midspan"], "psi", 0.02),
        *(Check(key.replace("_", " "), value, printed[key], "psi", 0.002) for key, value in _SUPPORT.items()),
        Check("horizontal shear", 7130, 144 * ours["horizontal_shear"], "lb/ft^2", 0.02),
        Check(
            "spacing for 1750 lb developers", 1750 / 7130 * 3.69 * 12, ours["developer_spacing"], "in", 0.02
        ),
    ]


def _stiffening(flange_width: str, web_width: str, web_depth: str) -> float:
    sizes = {
        "section.flange_width": flange_width,
        "section.web_width": web_width,
        "section.web_depth": web_depth,
    }
    return capacity_of(shipped_case("lin-beam", sizes)).methods["t_beam"].values["stiffness_over_web_alone"]
