"""What the compiler and the machine call on: the rarer half of each statement and operator."""

from collections.abc import Iterator
from typing import Any, NoReturn

import _containers
import _frames
import _native
from _bigint import big_literal as big_literal
from _format import format_field as format_field
from _imports import import_from as import_from
from _imports import import_module as import_module
from _imports import import_star as import_star
from _imports import run_magic as run_magic
from _imports import top_package as top_package
from _match import match_pattern as match_pattern
from _native import make_slice as make_slice
from _operators import operate as operate
from _operators import unary as unary

Generator: Any = type(item for item in "")
BuiltinIterator: Any = type(_containers.iterator(""))
is_instance = isinstance
ABSENT: Any = object()


class ellipsis:
    def __repr__(self) -> str:
        return "Ellipsis"


ELLIPSIS = ellipsis()


def type_name(value: object) -> str:
    """CPython gives the classes that it writes in C with their modules."""
    cls = value.__class__
    return f"{cls.__module__}." * (getattr(cls, "__module__", "") in ("datetime", "decimal")) + cls.__name__


def make_list(iterable: Any) -> list[Any]:
    return [*iterable]


def make_tuple(items: list[Any]) -> tuple[Any, ...]:
    return _containers.make_tuple(items)


def make_set(items: list[Any]) -> set[Any]:
    return set(items)


def extend(items: list[Any], iterable: Any) -> None:
    for item in iterable:
        items.append(item)


def as_dict(mapping: Any) -> dict[Any, Any]:
    if not hasattr(mapping, "keys"):
        raise TypeError(f"'{type_name(mapping)}' object is not a mapping")
    keys = mapping.keys()
    return {key: mapping[key] for key in keys}


def first_items(iterable: Any, most: int) -> list[Any]:
    if not hasattr(iterable.__class__, "__iter__") and not hasattr(iterable.__class__, "__getitem__"):
        raise TypeError(f"cannot unpack non-iterable {type_name(iterable)} object")
    return [item for _, item in zip(range(most), iterable, strict=False)]


def gather_starred(iterable: Any, before: int, after: int) -> list[Any]:
    items = [*iterable]
    end = len(items) - after
    if end < before:
        raise ValueError(f"not enough values to unpack (expected at least {before + after}, got {len(items)})")
    return [*items[:before], items[before:end], *items[end:]]


def iterator_of(iterable: Any) -> Any:
    """An iterator that the machine can advance by itself."""
    iterator = iter(iterable)
    return iterator if iterator.__class__ is BuiltinIterator or iterator.__class__ is Generator else drive(iterator)


def drive(iterator: Any) -> Iterator[Any]:
    while (item := next(iterator, ABSENT)) is not ABSENT:
        yield item


def delegate(sent: object, iterator: Any) -> tuple[bool, Any]:
    """One step of `yield from`: whether there is more, and the item or the result."""
    if sent is not None:
        _frames.reply(iterator, sent, False)
    for item in iterator:
        return True, item
    return False, _frames.stored(iterator).get(0) if iterator.__class__ is Generator else None


def contains(container: Any, item: object) -> bool:
    if isinstance(container, str):
        raise TypeError(f"'in <string>' requires string as left operand, not {type_name(item)}")
    if isinstance(container, bytes) and isinstance(item, bytes):
        return container.find(item) >= 0
    if not hasattr(container.__class__, "__iter__") and not hasattr(container.__class__, "__getitem__"):
        raise TypeError(f"argument of type '{type_name(container)}' is not iterable")
    return any(candidate is item or candidate == item for candidate in container)


def subscript(container: Any, index: Any) -> Any:
    if not isinstance(container, type):
        raise TypeError(f"'{type_name(container)}' object is not subscriptable")
    if hook := getattr(container, "__class_getitem__", None):
        return hook(index)
    if container is type or hasattr(container, "__len__") or container.__module__ == "re":
        return _native.embedded("typing")._Alias(container, container.__name__)[index]
    raise TypeError(f"type '{container.__name__}' is not subscriptable")


def store_slice(items: list[Any], part: slice, *value: Any) -> None:
    """With no value, it deletes."""
    start, stop, step = part.indices(len(items))
    new = [*value[0]] if value else []
    places = range(start, stop, step)
    if step == 1:
        _containers.splice(items, start, stop, new)
    elif not value:
        items[:] = [item for place, item in enumerate(items) if place not in places]
    elif len(new) != len(places):
        raise ValueError(f"attempt to assign sequence of size {len(new)} to extended slice of size {len(places)}")
    else:
        for place, item in zip(places, new, strict=True):
            items[place] = item


def to_raise(*given: Any) -> Any:
    """The exception of a `raise`, from its operand and cause."""
    current = _frames.exception()
    if not given:
        return RuntimeError("No active exception to reraise") if current is None else current
    error = given[0]() if isinstance(given[0], type) else given[0]
    if not isinstance(error, BaseException):
        return TypeError("exceptions must derive from BaseException")
    if current is not None and current is not error:
        error.__dict__["__context__"] = current
    if len(given) > 1:
        error.__dict__["__cause__"] = given[1]() if isinstance(given[1], type) else given[1]
        error.__dict__["__suppress_context__"] = True
    return error


def failed_assertion(*message: object) -> AssertionError:
    return AssertionError(*message)


def enter(manager: Any) -> Any:
    if not hasattr(manager.__class__, "__exit__"):
        raise TypeError(f"'{type_name(manager)}' object does not support the context manager protocol")
    return manager.__enter__()


def leave(manager: Any, link: object) -> bool:
    """Ends a `with`. The link is an exception or a place in the code. False means that the exception is swallowed."""
    if isinstance(link, BaseException):
        return not manager.__exit__(link.__class__, link, link.__traceback__)
    manager.__exit__(None, None, None)
    return True


def build_class(name: str, bases: list[Any], keywords: dict[str, Any], namespace: dict[str, Any]) -> Any:
    if not keywords and (plain := _native.plain_class(name, bases, namespace)):
        return plain
    metaclass = keywords.pop("metaclass", type) if keywords else type
    parents = []
    for base in bases:
        for parent in (base,) if isinstance(base, type) else base.__mro_entries__(bases):
            if metaclass is type or issubclass(parent.__class__, metaclass):
                metaclass = parent.__class__
            parents.append(parent)
    return metaclass(name, make_tuple(parents), namespace, **keywords)


def instantiate(cls: Any, /, *args: Any, **keywords: Any) -> Any:
    new = cls.__new__
    instance = new(cls) if new is object.__new__ else new(cls, *args, **keywords)
    if cls in _native.class_of(instance).__mro__:
        initialize = _native.lookup(instance.__class__, "__init__")
        if initialize is not object.__init__:
            initialize(instance, *args, **keywords)
    return instance


def bind_fields(owner: str, fields: Any, defaults: Any, args: Any, keywords: Any) -> dict[str, Any]:
    """Matches arguments to fields, as a function with those parameters would."""
    if len(args) > len(fields):
        raise TypeError(f"{owner}() takes {len(fields) + 1} positional arguments but {len(args) + 1} were given")
    values = {fields[place]: value for place, value in enumerate(args)}
    for name in keywords:
        if name in values or (name not in fields and name not in defaults):
            problem = "multiple values for" if name in values else "an unexpected keyword"
            raise TypeError(f"{owner}() got {problem} argument '{name}'")
    values = {**defaults, **values, **keywords}
    if absent := [repr(name) for name in fields if name not in values]:
        *others, last = absent
        names = ", ".join(others) + "," * (len(others) > 1) + " and " + last if others else last
        raise TypeError(f"{owner}() missing {len(absent)} required positional argument{'s' * bool(others)}: {names}")
    return values


def missing_attribute(value: Any, name: str) -> NoReturn:
    cls = value if isinstance(value, type) else value.__class__
    for owner in cls.__mro__:
        if f" {name} " in f" {_native.lookup(owner, '__not_simulated__', '')} ":
            _native.refuse(f"{owner.__name__}.{name}")
    subject = f"type object '{cls.__name__}'" if cls is value else f"'{type_name(value)}' object"
    raise AttributeError(f"{subject} has no attribute '{name}'")


def replace_intrinsic(target: Any, name: str, value: Any = None) -> None:
    if name != "__dict__":
        _native.refuse("assigning to __class__")
    attributes = {**value}
    target.__dict__.clear()
    target.__dict__.update(attributes)


IMPLIED_GLOBALS = {"__file__": "main.py", "__doc__": None, "__package__": None, "__spec__": None, "__debug__": True}
MISSING_BUILTINS = (
    " aiter anext breakpoint bytearray compile complex help input memoryview ExceptionGroup __builtins__ "
)


def undefined_name(name: str) -> Any:
    if name in IMPLIED_GLOBALS:
        return IMPLIED_GLOBALS[name]
    if f" {name} " in MISSING_BUILTINS:
        _native.refuse(f"the built-in {name}")
    if source := _frames.caller_globals().get("_ missing"):
        source._report(f"The name '{name}' is not defined here, and may come from a missing module. ")
    raise NameError(f"name '{name}' is not defined")
