"""PP-a, Theorem 3.3."""

from ..kernel.statements import Algorithm, called
from ..kernel.terms import Formula, Term, real
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof, lemma
from .guarantees import tight_on_one_item
from .point_prediction import CORRECT, H, W, p, point_feasibility, show_ratio

BOUND, INPUTS = "1 + min(1, omega)", CORRECT._replace(critical_weight="omega")


def pp_a() -> Algorithm:
    return called("PPa(prediction)")


def pp_a_feasibility() -> Theorem:
    return point_feasibility(pp_a())


@lemma
def pp_a_ratio(proof: Proof) -> None:
    run = pp_a().run

    def pace(c: Term) -> dict[str, Formula]:
        return {
            "the fill is (c + W)/(1 + c)": run.fill * (1 + c) == c + W,
            "the profit is at least (c p + H)/(1 + c)": run.profit * (1 + c) >= c * p + H,
        }

    show_ratio(proof, pp_a(), BOUND, INPUTS, pace)


@lemma
def pp_a_tightness(proof: Proof) -> None:
    omega = real("omega")
    proof.assume(p > 0, omega > 0)
    tight_on_one_item(proof, pp_a(), BOUND, INPUTS, p, omega)
