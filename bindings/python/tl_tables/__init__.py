"""Check and run decision tables: TL, DMN, CSV, Markdown and Excel.

>>> import tl_tables
>>> rules = tl_tables.load("fare.tl")
>>> rules["Fare"](age=61, disabled=False)
{'price': Decimal('6.00')}
"""

from ._native import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._errors import Error, Finding, InputError, LoadError, Related, RunError
    from ._rules import ReadOptions, Rules, check, load, loads
    from ._table import Table, Variable
else:

    def __getattr__(name: str) -> object:
        # The `tl` command starts here too, and would wait 20 ms for modules that it does not use.
        if name in __all__:
            from . import _errors, _rules, _table

            for module in (_errors, _rules, _table):
                globals().update((key, vars(module)[key]) for key in __all__ if key in vars(module))
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Error",
    "Finding",
    "InputError",
    "LoadError",
    "ReadOptions",
    "Related",
    "Rules",
    "RunError",
    "Table",
    "Variable",
    "__version__",
    "check",
    "load",
    "loads",
]
