"""Lists and dicts that cannot be changed, for settings that are shared between callers."""

from typing import NoReturn, TypeVar

from pydantic import BaseModel

T = TypeVar("T")


def _refuse(*arguments: object, **options: object) -> NoReturn:
    raise TypeError("a scenario cannot be changed; make a changed copy with scenario.replace(...)")


class FrozenList(list[T]):
    """A list that can only be read. A copy of it is an ordinary list."""

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __copy__(self) -> list[T]:
        return list(self)

    def __reduce__(self) -> tuple[type, tuple[list[T]]]:
        return FrozenList, (list(self),)


class FrozenDict(dict[str, T]):
    """A dict that can only be read. A copy of it is an ordinary dict."""

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __copy__(self) -> dict[str, T]:
        return dict(self)

    def __reduce__(self) -> tuple[type, tuple[dict[str, T]]]:
        return FrozenDict, (dict(self),)


def freeze(section: BaseModel) -> None:
    """Make every list and dict in a section read-only."""
    values = vars(section)
    for name, value in values.items():
        values[name] = _frozen(value)
    if section.model_extra is not None:
        object.__setattr__(section, "__pydantic_extra__", _frozen(section.model_extra))


def _frozen(value: object) -> object:
    if value is None or isinstance(value, float | int | str):
        return value
    if isinstance(value, list):
        return FrozenList(map(_frozen, value))
    if isinstance(value, dict):
        return FrozenDict({key: _frozen(item) for key, item in value.items()})
    if isinstance(value, BaseModel):
        freeze(value)
    return value
