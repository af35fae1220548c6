"""A command's flags, made from its settings class so that each setting is declared once."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic import ValidationError
from pydantic.fields import FieldInfo

from tripod_services.process.settings import Settings


def settings_command(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the parameter `settings` by a flag for each of its fields. A flag overrides its variable."""
    parameters = dict(inspect.signature(command).parameters)
    model: type[Settings] = parameters.pop("settings").annotation

    @wraps(command)
    def with_flags(**arguments: Any) -> None:
        flags = {name: value for name in model.model_fields if (value := arguments.pop(name)) is not None}
        try:
            settings = model(**flags)
        except ValidationError as error:
            raise typer.BadParameter(_describe(error.errors()[0])) from None
        command(settings=settings, **arguments)

    declared = [*parameters.values(), *(_flag(name, field) for name, field in model.model_fields.items())]
    with_flags.__signature__ = inspect.Signature(declared)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in declared}
    return with_flags


def _flag(name: str, field: FieldInfo) -> inspect.Parameter:
    """Values pass through as text, so that flags and variables are parsed and checked alike."""
    kind: Any = str
    explanation = str(field.description)
    if field.annotation is bool:
        kind = bool
    elif get_origin(field.annotation) is list:
        kind = list[str]
    elif get_origin(field.annotation) is Literal:
        explanation += f" One of {', '.join(get_args(field.annotation))}."
    if isinstance(field.default, str | int | float) and kind is not bool:
        explanation += f" Default: {field.default}"
    metavar = "NUMBER" if field.annotation in (int, float, int | None, float | None) else "TEXT"
    option = typer.Option(
        _spelled(name),
        help=explanation,
        metavar=None if kind is bool else metavar,
        show_default=False,
        rich_help_panel="Settings (--some-name is also the variable TRIPOD_SOME_NAME)",
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]
    )


def _spelled(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _describe(problem: Mapping[str, Any]) -> str:
    """Never repeats the value, which may be a password."""
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not problem["loc"]:
        return f"{reason}."
    name = problem["loc"][0]
    return f"{_spelled(name)} (TRIPOD_{name.upper()}): {'it is required' if problem['type'] == 'missing' else reason}."
