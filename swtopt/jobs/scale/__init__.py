"""Reynolds scaling and wind tunnel tests."""
