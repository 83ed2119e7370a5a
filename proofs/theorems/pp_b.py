"""PP-b, Theorem 3.2."""

from ..kernel.statements import Algorithm, called
from ..kernel.terms import Formula, Term, term
from ..kernel.theorem import Theorem
from ..tactics.proof import Proof, lemma
from .guarantees import tight_on_one_item
from .point_prediction import CORRECT, H, W, p, point_feasibility, show_ratio


def pp_b() -> Algorithm:
    return called("PPb(prediction)")


def pp_b_feasibility() -> Theorem:
    return point_feasibility(pp_b())


@lemma
def pp_b_ratio(proof: Proof) -> None:
    run = pp_b().run

    def pace(c: Term) -> dict[str, Formula]:
        return {
            "the fill is (c + W)/2": 2 * run.fill == c + W,
            "the profit is (c p + H)/2": 2 * run.profit == c * p + H,
        }

    show_ratio(proof, pp_b(), "2", CORRECT, pace)


@lemma
def pp_b_tightness(proof: Proof) -> None:
    proof.assume(p > 0)
    tight_on_one_item(proof, pp_b(), "2", CORRECT, p, term(1))
