"""Our own format: any model as plain JSON, exactly. Models also travel to other processes and machines in it.

`variables` and then `nodes` are numbered in one sequence, and a node refers to earlier numbers only. So a shared part
is stored once, and depth costs no recursion.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from ..base.errors import InputError
from ..model.expression import Expr
from ..model.model import Model, sets_of, softs_of, start_of
from ..model.numbers import exact
from ..model.walk import bottom_up
from .json_text import parse_json, shown
from .model_json_reader import DamageError, Reader
from .model_json_values import fields_of, plain, typed_number
from .source import Source

SUFFIX = ".json"
FORMAT = 1


def recognises(source: Source) -> bool:
    return bool(re.match(r'\s*\{\s*"', source.text) and re.search(r'"kind"\s*:\s*"model"', source.text))


def parse(source: Source) -> Model:
    data = parse_json(source, parse_float=typed_number)
    if not isinstance(data, dict) or data.get("kind") != "model":
        seems = "a result, not a model" if isinstance(data, dict) and "solutions" in data else "not a model"
        raise source.error(f'this is {seems}: expected an object with "kind": "model", as hybrid convert writes it')
    try:
        return model_from_data(data)
    except DamageError as error:
        raise source.error(error.cause, error.place) from None
    except InputError as error:
        raise source.error(str(error), "format") from None


def text(model: Model) -> str:
    """One variable or node a line, which suits diff and grep."""
    members = []
    for key, value in ({"format": FORMAT, "kind": "model"} | model_to_data(model)).items():
        if isinstance(value, list) and value and isinstance(value[0], list):
            members.append(f'"{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "]")
        else:
            members.append(f'"{key}": {json.dumps(value)}')
    return "{" + ",\n ".join(members) + "}\n"


def model_to_data(model: Model) -> dict[str, Any]:
    number_of: dict[Expr, int] = {variable: k for k, variable in enumerate(model.variables)}
    own_objective = model._objective  # without the one that soft constraints imply
    nodes = []
    for node in bottom_up([*model.constraints, *([] if own_objective is None else [own_objective])], known=number_of):
        number_of[node] = len(number_of)
        extra = fields_of(node)
        nodes.append([node.op, [number_of[arg] for arg in node.args], *([extra] if extra else [])])
    tolerances = [[number_of[v], *(plain(exact(t)) for t in v.tolerance)] for v in model.variables if v.tolerance]
    start = [[number_of[variable], plain(value)] for variable, value in start_of(model).items()]
    return {
        "format": FORMAT,
        "name": str(model.name),
        "variables": [[v.name, v.kind, plain(v.lo), plain(v.hi), plain(v.values)] for v in model.variables],
        "arrays": [[name, list(array.shape)] for name, array in model._arrays.items()],
        "sets": [[declared.name, plain(declared.universe)] for declared in sets_of(model)],
        "nodes": nodes,
        "constraints": [number_of[constraint] for constraint in model.constraints],
        "softs": [[number_of[soft.cost], plain(soft.weight), number_of[soft.tie]] for soft in softs_of(model)],
        "objective": None if own_objective is None else [model.sense, number_of[own_objective]],
        **({"tolerances": tolerances} if tolerances else {}),
        **({"start": start} if start else {}),
    }


def model_from_data(data: Mapping[str, Any]) -> Model:
    """Raises InputError if the data is damaged, or of a later format."""
    if not isinstance(data, Mapping) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError("this is not the data of a model: it has no format number")
    if data["format"] > FORMAT:
        found = shown(data["format"])
        raise InputError(f"the model has format {found}, and this version reads up to {FORMAT}: upgrade")
    return Reader().read(data)


def model_hash(data: Mapping[str, Any]) -> str:
    """A digest of all that `model_to_data` gave, but for the model's name."""
    canonical = json.dumps({**data, "name": None}, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()
