"""Designing a rotor, and setting it beside others."""
