"""Results as strict JSON."""

import json
from pathlib import Path
from typing import Any


def plain(value: Any) -> Any:
    """`value` with arrays as lists, and NumPy and JAX scalars as Python's."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def json_text(data: dict[str, Any]) -> str:
    """Indented by key, with each list of numbers on one line. A NaN is an error, never a token that JSON lacks."""

    def encode(value: Any, indent: str) -> str:
        inner = indent + "  "
        if isinstance(value, dict) and value:
            rows = (f"{inner}{json.dumps(key)}: {encode(item, inner)}" for key, item in value.items())
            return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
        if isinstance(value, list) and any(isinstance(item, dict) for item in value):
            return "[\n" + ",\n".join(inner + encode(item, inner) for item in value) + f"\n{indent}]"
        return json.dumps(value, allow_nan=False)

    return encode(plain(data), "") + "\n"
