"""A user's program, which calls the modules that `tl compile` prints."""

import inspect
from importlib import import_module
from typing import Any

NAMES = ["allergens", "calculator", "fares", "loans", "parcels", "prices", "rental", "turnstile"]
modules = {name: import_module(f"{name}_tl") for name in NAMES}


def call(module: str, name: str, *arguments: Any, **keywords: Any) -> None:
    function = getattr(modules[module], name)
    parameters = inspect.signature(function).parameters.values()
    print(name, [(it.name, it.kind.name, str(it.annotation)) for it in parameters])
    try:
        print(" ", repr(function(*arguments, **keywords)))
    except modules[module].TLError as error:
        print(" ", error.code, list(error.rules), bool(error.message))


call("allergens", "Labels", ["wheat", "egg"])
call("calculator", "Calculate", "2*(3+4)")
call("fares", "Fare", 30, zone="city")
call("fares", "Fare", 130, "city", entry="2")
call("fares", "sum", time=1, any=2)
call("loans", "Decide", (52, 40000, 10000), 120000, 20)
call("loans", "Owed", amount=1000.5, score=600, term=3)
call("parcels", "parcels", zone="Peru", weight=2, express=True)
call("prices", "Quote", "glossy", 800, True, 1, False)
call("prices", "SheetPrice", "plain", "many")
call("rental", "Daily_Price", Age=20, Claims=0, Abroad=True)
call("rental", "Risk", 17, 0)
call("turnstile", "Turnstile", ["coin", "push", "push"])
