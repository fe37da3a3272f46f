"""Problems, their optimisation, and the evidence for the result."""
