"""The kinds of value that a problem file holds."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field


def fraction(most: float) -> AfterValidator:
    def check(value: float) -> float:
        if value > most and value > 1 and value / 100 <= most:
            raise ValueError(f"this is a fraction, not a percentage. Write {value / 100:g} for {value:g} %")
        if not 0 <= value <= most:
            raise ValueError(f"this is a fraction. Give a value from 0 to {most:g}")
        return value

    return AfterValidator(check)


def ordered(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError(f"the lower end is above the upper. Write [{ends[1]:g}, {ends[0]:g}]")
    return ends


Fraction = Annotated[float, fraction(1)]
Thickness = Annotated[float, fraction(0.4)]
Turbulence = Annotated[float, fraction(0.6)]
Positive = Annotated[float, Field(gt=0)]
TipSpeedRatio = Annotated[float, Field(ge=1, le=15)]
OrBaseline = Positive | Literal["baseline", "none"] | None
OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


def key(default: Any, description: str, **bounds: Any) -> Any:
    return Field(default, description=description, **bounds)
