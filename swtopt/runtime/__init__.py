"""JAX's set-up, the stages that it compiles, and the data that ships with swtopt."""
