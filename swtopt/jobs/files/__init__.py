"""Looking into a user's files, and writing a rotor for others."""
