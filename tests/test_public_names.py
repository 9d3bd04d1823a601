"""What programs may rely on. A name may be added to public_names.txt, but never changed or taken out.

`python -m tests.test_public_names` prints the present names.
"""

import dataclasses
import inspect
import typing
from pathlib import Path

import typer
from pydantic import BaseModel

import columnfe as cf
from columnfe.api.results import DeckResult
from columnfe.cli.main import application
from columnfe.results.capacity import CapacityResult


def classes_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("columnfe.") and not typing.get_args(hint):
        yield hint
    for argument in typing.get_args(hint):
        yield from classes_in(argument)


def parameters(function):
    for each in inspect.signature(function).parameters.values():
        yield "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)


def present_names():
    found, waiting = {}, [CapacityResult, DeckResult]
    for name in cf.__all__:
        value = getattr(cf, name)
        found[f"cf.{name}"] = list(parameters(value)) if inspect.isfunction(value) else []
        waiting += classes_in(value.__annotations__.get("return") if inspect.isfunction(value) else value)
    while waiting:
        kind = waiting.pop()
        if issubclass(kind, BaseModel):
            hints = {key: each.annotation for key, each in kind.model_fields.items()}
        elif dataclasses.is_dataclass(kind) and not kind.__module__.startswith("columnfe.abaqus"):
            hints = {each.name: each.type for each in dataclasses.fields(kind)}
        else:
            continue
        if kind.__name__ not in found:
            found[kind.__name__] = [key for key in hints if not key.startswith("_")]
            waiting += [each for hint in hints.values() for each in classes_in(hint)]
    for name, command in typer.main.get_command(application()).commands.items():
        found[f"columnfe {name}"] = [each.opts[0] for each in command.params if each.opts[0].startswith("--")]
    return found


def test_no_public_name_is_lost_or_added_unawares():
    lines = (Path(__file__).parent / "public_names.txt").read_text().splitlines()
    assert present_names() == {
        name: rest.split() for name, _, rest in (line.partition(":") for line in lines)
    }


if __name__ == "__main__":
    for name, members in sorted(present_names().items()):
        print(" ".join([f"{name}:", *members]))
