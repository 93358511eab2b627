from typing import Any

import _native
import _runtime

__call__ = _runtime.instantiate


def _construct(subject: Any, /, *definition: Any, **keywords: Any) -> Any:
    return __new__(type, subject, *definition, **keywords) if definition else subject.__class__


def __new__(metaclass: Any, name: str, bases: tuple[Any, ...], namespace: Any, /, **keywords: Any) -> Any:
    namespace = {**namespace}
    bases = bases or (object,)
    if "__eq__" in namespace and "__hash__" not in namespace:
        namespace["__hash__"] = None
    for hook in ("__init_subclass__", "__class_getitem__"):
        if hook in namespace and not isinstance(namespace[hook], classmethod):
            namespace[hook] = classmethod(namespace[hook])
    for hook in ("__getattribute__", "__del__"):
        if hook in namespace:
            _native.refuse(f"a class with {hook}")
    ancestors = bases[0].__mro__ if len(bases) == 1 else _merge([[*base.__mro__] for base in bases] + [[*bases]])
    qualified_name = namespace.pop("__qualname__", name)
    cls, descriptors = _native.new_class(metaclass, name, qualified_name, bases, ancestors, namespace)
    for attribute in descriptors:
        namespace[attribute].__set_name__(cls, attribute)
    super(cls, cls).__init_subclass__(**keywords)
    return cls


def _merge(orders: list[list[type]]) -> list[type]:
    """The C3 linearisation."""
    merged = [ancestor for order in orders[:-1] for ancestor in order[:-1]]
    # Bases that have nothing in common but `object` need no merging.
    if len({ancestor: None for ancestor in merged}) == len(merged) and object not in orders[-1]:
        return [*merged, object]
    merged = []
    while orders:
        heads = [order[0] for order in orders if not [other for other in orders if order[0] in other[1:]]]
        if not heads:
            raise TypeError("Cannot create a consistent method resolution order (MRO)")
        merged.append(heads[0])
        orders = [order[order[0] is heads[0] :] for order in orders if order != heads[:1]]
    return merged


def __init__(cls: type, /, *args: object, **keywords: object) -> None:
    pass


def __repr__(cls: type) -> str:
    return f"<class '{'' if cls.__module__ == 'builtins' else cls.__module__ + '.'}{cls.__qualname__}'>"


def __instancecheck__(cls: type, value: object) -> bool:
    return cls in value.__class__.__mro__


def mro(cls: type) -> list[type]:
    return [*cls.__mro__]


__not_simulated__ = "__subclasses__ __base__"
