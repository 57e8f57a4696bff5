"""From YAML as people write it to checked settings, or to an error that names the key."""

import re
from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from posbind.errors import InputError, nearest
from posbind.settings import Beam, Enhancement, PositronBasis, Series
from posbind.text import read_text

Model = TypeVar("Model", bound=BaseModel)

# YAML would cut `C[C@H](N)O` at a bracket, and `6-311++G(d,p)` at the comma, inside {...}.
_UNQUOTED = re.compile(
    r"""(\bsmiles[ \t]*:[ \t]+)([^\s'",}#][^\s'",}]*)(?=[ \t]*(?:[,}]|$)|[ \t]+\#)"""
    r"""|(basis[ \t]*:[ \t]+)([\w+*-]+\([\w, ]+\))""",
    re.MULTILINE,
)
_NESTED_KEYS = [key for m in (Beam, Enhancement, PositronBasis, Series) for key in m.model_fields]
_MAX_VALUES = 1_000_000


class _TextLoader(yaml.BaseLoader):
    """Leaves every scalar as text, so that `NO` stays a SMILES, and refuses a repeated key."""

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        mapping: dict[Any, Any] = {}
        for key_node, value_node in node.value:
            key = str(self.construct_object(key_node, deep=True))
            if key in mapping:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key!r} is given twice", key_node.start_mark
                )
            mapping[key] = self.construct_object(value_node, deep=True)
        inherited = mapping.pop("<<", {})
        set_here = {key: value for key, value in mapping.items() if value not in ("", "~", "null")}
        return {**inherited, **set_here}


def _count_values(value: Any, budget: int) -> int:
    """The budget left; aliases can make a small file expand without bound."""
    children = (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    )
    for child in children:
        if budget < 0:
            break
        budget = _count_values(child, budget - 1)
    return budget


def read_yaml(path: str | Path) -> dict[str, Any]:
    text = re.sub("[\u201c\u201d]", '"', read_text(path)).expandtabs(2)
    text = _UNQUOTED.sub(lambda match: f"{match[1] or match[3]}'{match[2] or match[4]}'", text)
    try:
        content = yaml.load(text, _TextLoader) or {}
    except (yaml.YAMLError, TypeError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{path}, line {mark.line + 1}" if mark else str(path)
        raise InputError(
            f"{where}: {getattr(error, 'problem', error)}. Check the indentation and brackets, "
            "and put each SMILES in quotes."
        ) from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys and values, such as `molecules: [pentane]`.")
    if _count_values(content, _MAX_VALUES) < 0:
        raise InputError(f"{path} expands to over {_MAX_VALUES} values. Split it up.")
    return content


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes` over `base`, key by key within nested mappings."""
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested else value
    return result


def read_configs(paths: Iterable[str | Path], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Each file over the one before, and `overrides` over all."""
    return reduce(merged, [*map(read_yaml, paths), overrides], {})


def _describe(problem: Any, model: type[BaseModel]) -> str:
    location = [str(part) for part in problem["loc"] if part != "[key]"]
    key = ".".join(location)
    if problem["type"] == "extra_forbidden":
        known = model.model_fields if len(location) == 1 else _NESTED_KEYS
        return f"Unknown key {key!r}. {nearest(location[-1], known)}"
    if problem["type"] == "missing":
        return f"The key {key!r} is missing. Add it."
    if problem["type"] == "value_error":
        return f"{key}: {problem['ctx']['error']}"
    advice = ""
    if location[0] == "sample_size" and problem["type"] == "less_than_equal":
        advice = " For a smaller error, use `ensemble: multilevel` and `target_stderr_meV`."
    elif problem["type"] == "string_type":
        advice = " Put it in quotes."
    return f"{key}: {problem['msg']}, not {str(problem['input'])[:60]!r}.{advice}"


def validated(model: type[Model], raw: Mapping[str, Any], where: str) -> Model:
    try:
        return model.model_validate(raw)
    except ValidationError as error:
        problems = " ".join(_describe(problem, model) for problem in error.errors()[:5])
        raise InputError(f"{where}: {problems}") from None
