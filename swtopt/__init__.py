"""Aerofoil and blade design for small wind turbines in turbulent wind.

The names in `__all__`, here and in `swtopt.components` and `swtopt.disciplines`, are public. Every other module and
name is internal. `__init__.pyi` lists the names, and each loads on first use.
"""

import lazy_loader

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
