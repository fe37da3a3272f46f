"""Jobs on one aerofoil."""
