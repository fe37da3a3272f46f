"""Making a rotor, and running it in a given wind."""
