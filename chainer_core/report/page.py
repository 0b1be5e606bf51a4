"""A page as one file that works offline: a template of web/ with its styles, scripts and data."""

import json
from collections.abc import Mapping, Sequence
from importlib import metadata, resources
from pathlib import Path
from typing import Any

import jinja2
import yaml

from chainer_core.formats.io.atomic import atomic_write
from chainer_core.report import style

_WEB = Path(__file__).parent / "web"
_COLOURS = {
    "forward": style.FORWARD,
    "reverse": style.REVERSE,
    "ink": style.INK,
    "border": style.BORDER,
    "bar": style.BAR,
    "track": style.TRACK,
    "shade": style.SHADE,
    "mark": style.MARK,
}


def write_page(
    path: Path, kind: str, title: str, data: Mapping[str, Any], plots: Sequence[str], **context: Any
) -> None:
    """Render web/KIND.html. Its script web/KIND.js gets `data`, and the scripts of these plots."""
    names = ["common", "table", *(["plot", *plots] if plots else []), kind]
    scripts = [(_WEB / f"{name}.js").read_text("utf-8") for name in names]
    if plots:
        library = resources.files("plotly") / "package_data" / "plotly.min.js"
        scripts.insert(0, library.read_text("utf-8"))
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_WEB),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.policies["json.dumps_kwargs"] = {
        "separators": (",", ":"),
        "allow_nan": False,
        "default": lambda array: array.tolist(),
    }
    text = templates.get_template(f"{kind}.html").render(
        title=title,
        data={**data, "colours": _COLOURS},
        styles=(_WEB / "page.css").read_text("utf-8"),
        scripts=scripts,
        **context,
    )
    with atomic_write(path) as stream:
        stream.write(text.encode(errors="replace"))


def read_summary(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "summary.json").read_bytes())


def _value(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_value, value))
    if isinstance(value, dict):
        return ", ".join(f"{name} {_value(each)}" for name, each in value.items())
    return value if isinstance(value, str) else "none" if value is None else json.dumps(value)


def _sections(parameters: Mapping[str, Any], title: str = "") -> dict[str, list[tuple[str, ...]]]:
    """The name, value and reason of each entry of parameters.yaml, by section."""
    sections: dict[str, list[tuple[str, ...]]] = {title: []}
    for name, entry in parameters.items():
        if isinstance(entry.get("why"), str):
            sections[title].append((name, _value(entry["value"]), entry["why"]))
        else:
            sections |= _sections(entry, f"{title}: {name}" if title else name.capitalize())
    return {name: entries for name, entries in sections.items() if entries}


def write_report(
    page: Path,
    kind: str,
    title: str,
    data: Mapping[str, Any],
    plots: Sequence[str],
    files: Mapping[str, str],
    **context: Any,
) -> None:
    """A task's report.html: its own part between the headline and what every task tells."""
    summary = read_summary(folder := page.parent)
    drawn = {name: metadata.version(name) for name in ("matplotlib", "plotly") if plots}
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    write_page(
        page,
        kind,
        title,
        data,
        plots,
        summary=summary,
        parameters=_sections(yaml.load((folder / "parameters.yaml").read_bytes(), loader)),
        versions=summary["versions"] | drawn,
        files=files,
        **context,
    )
