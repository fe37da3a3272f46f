"""Run WISDEM's RotorSE on windIO files, and write what it finds beside each. It needs WISDEM, and not swtopt."""

import json
import sys
from pathlib import Path

from wisdem import run_wisdem
from wisdem.glue_code.gc_LoadInputs import WindTurbineOntologyPython

WindTurbineOntologyPython.write_outputs = lambda *_: None  # its copy of the input takes a third of the time to write

for file in map(Path, sys.argv[1:]):
    caps = {"spar_cap_ss": "Spar_Cap_SS", "spar_cap_ps": "Spar_Cap_PS"}
    rotor = {"flag": True, "3d_af_correction": False, "n_span": 60, **caps}
    modelling = {"WISDEM": {"RotorSE": rotor, "LCOE": {"flag": True}}, "Environment": {"shear_exp": 0.0}}
    problem, *_ = run_wisdem(str(file), modelling, {"general": {"folder_output": str(file.parent / "wisdem")}})
    names = ["rotorse.ccblade.CP", "rotorse.blade_mass", "rotorse.rp.AEP"]
    file.with_suffix(".json").write_text(json.dumps({name: problem[name].item() for name in names}))
