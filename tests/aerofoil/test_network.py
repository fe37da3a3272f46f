import neuralfoil
import numpy as np

from swtopt.aerofoil.network import Transition, analyse

THEIR_NAMES = ("CL", "CD", "CM", "Top_Xtr", "Bot_Xtr", "analysis_confidence")


def random_cases(sg6043):
    random = np.random.default_rng(1)
    cst = sg6043.cst + random.normal(0, 0.03, 18) * (np.arange(18) < 17)
    alpha, reynolds = random.uniform(-25, 30, 200), 10 ** random.uniform(4, 7, 200)
    transition = Transition(random.uniform(1, 13, 200), random.uniform(0, 1, 200), random.uniform(0, 1, 200))
    kulfan = {
        "upper_weights": cst[:8],
        "lower_weights": cst[8:16],
        "leading_edge_weight": cst[16],
        "TE_thickness": cst[17],
    }
    theirs = neuralfoil.get_aero_from_kulfan_parameters(kulfan, alpha, reynolds, *transition, model_size="xlarge")
    return (cst, alpha, reynolds, transition), theirs


def test_equals_neuralfoil_with_unequal_trips(sg6043):
    case, theirs = random_cases(sg6043)
    for ours, name in zip(analyse(*case), THEIR_NAMES, strict=True):
        np.testing.assert_allclose(ours, theirs[name], rtol=0, atol=1e-10)
