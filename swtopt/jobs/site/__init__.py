"""A site's wind, and a given turbine over a year at a site."""
