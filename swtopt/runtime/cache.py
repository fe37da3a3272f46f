"""The folder in which compiled code and the fitted catalogue are kept between runs. It is safe to delete."""

import os
from contextlib import suppress
from pathlib import Path

import jax
import platformdirs

MAX_BYTES = 1_000_000_000


def cache_folder() -> Path | None:
    """SWTOPT_CACHE names another folder, or is "off". None too if the folder cannot be written to."""
    name = os.environ.get("SWTOPT_CACHE") or platformdirs.user_cache_dir("swtopt")
    if name == "off":
        return None
    with suppress(OSError):
        Path(name).mkdir(mode=0o700, parents=True, exist_ok=True)
    return Path(name) if os.access(name, os.W_OK) else None


def keep_compiled_code() -> None:
    """Turn on JAX's compilation cache, unless the user has given it a folder already."""
    if jax.config.values["jax_compilation_cache_dir"]:
        return
    if folder := cache_folder():
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_compilation_cache_max_size", MAX_BYTES)
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.0)
