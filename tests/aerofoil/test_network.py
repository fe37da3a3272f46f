import neuralfoil
import numpy as np

from swtopt.aerofoil.network import Transition, analyse, boundary_layer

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


def test_boundary_layer_equals_neuralfoil(sg6043):
    case, theirs = random_cases(sg6043)
    ours = boundary_layer(*case)
    for index, (side, sign) in enumerate([("upper", 1), ("lower", -1)]):
        for values, name in ((sign * ours.velocity, "ue/vinf"), (ours.shape_factor, "H")):
            expected = np.transpose([theirs[f"{side}_bl_{name}_{point}"] for point in range(32)])
            np.testing.assert_allclose(values[:, index], expected, rtol=1e-10, atol=1e-10)
