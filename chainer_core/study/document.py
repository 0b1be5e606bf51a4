"""A config file as plain mappings, lists and text, each piece of text with its place.

YAML would read the names `010`, `1e5` and `NO` as a number or a truth value. Here every scalar
stays text until the key that it belongs to says what it is.
"""

import re
from pathlib import Path
from typing import Any, Self

import yaml

from chainer_core.errors import InputError
from chainer_core.formats.io.source import read_text

MOST_VALUES = 1_000_000  # With aliases written out. A study of 10,000 genomes has 60,000.
DEEPEST = 20  # A study nests four deep.
# Blanks that are syntax, and no part of a name. A web page leaves no-break spaces among them.
_LAYOUT = re.compile(r"(?m)^[ \xa0-]+|[:,\[{][ \xa0]+|(?<![ \xa0])[ \xa0]++(?=[#\]}]|$)")
_NULL, _MERGE = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"


class Text(str):
    """Text that knows where the user wrote it."""

    place: str
    is_null: bool  # As a value, YAML reads it as nothing. As a name, `null` is still a name.

    def __new__(cls, text: str, place: str = "", is_null: bool = False) -> Self:
        self = super().__new__(cls, text)
        self.place, self.is_null = place, is_null
        return self


def is_unset(value: Any) -> bool:
    return value is None or value == "" or getattr(value, "is_null", False)


class Faults:
    """What is wrong with a study, kept so that the user can mend it all at once."""

    _MOST_SHOWN = 100

    def __init__(self) -> None:
        self.messages: dict[str, None] = {}

    def add(self, near: Any, message: str) -> None:
        place = getattr(near, "place", "")
        self.messages[f"{place}: {message}" if place else message] = None

    def refuse(self) -> None:
        """Raise one error that lists all faults, if there are any."""
        if len(found := list(self.messages)) > 1:
            lines = [f"The study has {len(found)} faults:", *found[: self._MOST_SHOWN]]
            if len(found) > self._MOST_SHOWN:
                lines.append(f"and {len(found) - self._MOST_SHOWN} more.")
            raise InputError("\n  ".join(lines))
        if found:
            raise InputError(found[0])


class _Builder:
    def __init__(self, path: Path, faults: Faults) -> None:
        self.path, self.faults, self.values = path, faults, 0

    def text(self, node: yaml.Node, text: str = "") -> Text:
        return Text(text, f"{self.path}, line {node.start_mark.line + 1}", node.tag == _NULL)

    def build(self, node: yaml.Node, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MOST_VALUES or depth > DEEPEST:
            raise InputError(
                f"{self.path} holds over {MOST_VALUES:,} values or {DEEPEST} levels once its"
                " aliases are written out. Use fewer aliases, or a sample sheet."
            )
        if isinstance(node, yaml.ScalarNode):
            return self.text(node, node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, depth + 1) for item in node.value]
        return self.mapping(node, depth + 1)

    def mapping(self, node: yaml.Node, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key, value = self.build(key_node, depth), self.build(value_node, depth)
            parents = value if isinstance(value, list) else [value]
            if key_node.tag == _MERGE and all(isinstance(parent, dict) for parent in parents):
                for parent in parents:
                    inherited = parent | inherited
            elif not isinstance(key, str):
                self.faults.add(self.text(key_node), "a key must be text. Put it in quotes.")
            elif key in own:
                self.faults.add(key, f"'{key}' is given twice. Rename or remove one.")
            else:
                own[key] = value
        return inherited | own


def read_document(path: Path, faults: Faults) -> dict[str, Any]:
    """A YAML or JSON file's top-level mapping."""
    text = _LAYOUT.sub(lambda found: found[0].replace("\xa0", " "), read_text(path))
    if text.lstrip().startswith("{"):
        text = text.replace("\t", " ")  # JSON may be indented with tabs, and YAML may not.
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: this is not YAML ({error.problem}). Indent with spaces, and"
            " put text that holds any of * : # { } [ ] \\ in single quotes."
        ) from None
    except (yaml.YAMLError, ValueError, OverflowError, RecursionError):
        raise InputError(
            f"{path} is not YAML: it holds control characters, or nests too deeply."
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path} holds no study. 'chainer init' writes one to start from.")
    return _Builder(path, faults).build(root)
