from typing import Any, NoReturn

def refuse(feature: str, /) -> NoReturn:
    """Ends the program with NOT_SIMULATED."""

def abort(condition: str, message: str, /) -> NoReturn:
    """Ends the program with an error that it cannot catch."""

def not_implemented() -> Any: ...
def plain(value: Any, /) -> Any:
    """The built-in value inside an instance of a subclass, or else the value itself."""

def wrap(cls: type, value: Any, /) -> Any:
    """The reverse of `plain`."""

def to_str(value: object, /) -> str: ...
def class_of(value: object, /) -> Any: ...
def super_class() -> Any: ...
def make_slice(start: Any, stop: Any, step: Any, /) -> slice: ...
def new_class(
    metaclass: type, name: str, qualified_name: str, bases: tuple[type, ...], ancestors: Any, namespace: Any, /
) -> tuple[Any, list[str]]:
    """Also gives the names whose values have `__set_name__`."""

def plain_class(name: str, bases: list[Any], namespace: Any, /) -> Any:
    """None if the class needs anything of `type.__new__`."""

def lookup(cls: type, name: str, default: Any = None, /) -> Any:
    """An attribute of a class or its ancestors, as it is stored."""

def attribute(value: object, name: str, default: Any = None, /) -> Any:
    """`getattr` without the `__getattr__` hook."""

def new_module() -> Any: ...
def embedded(name: str, /) -> Any:
    """The embedded module, or None."""

def exported(module: object, /) -> list[str] | None:
    """The public names of an embedded module or a built-in type."""
