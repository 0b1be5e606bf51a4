"""A page as one file that works offline: a template of web/ with its styles, scripts and data."""

import base64
import json
import zlib
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import yaml

from chainer_core.formats.io.atomic import atomic_write
from chainer_core.report import style

_WEB = Path(__file__).parent / "web"
# Each after those that it builds on.
_SCRIPTS = (
    *("common", "table", "colours", "axes", "frame", "gestures", "plot", "rows", "bars"),
    *("dotplot", "ribbons", "identity", "isoforms", "distances", "presence", "letters"),
)


def packed(data: Mapping[str, Any]) -> str:
    """JSON, deflated, in base 64. It is a quarter of the size, and no name in it can be markup."""
    text = json.dumps(
        data, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist()
    )
    return base64.b64encode(zlib.compress(text.encode(), 4)).decode()


def write_page(path: Path, kind: str, title: str, data: Mapping[str, Any], **context: Any) -> None:
    """Render web/KIND.html. Both it and its script, web/KIND.js, get `data`."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_WEB),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.filters |= {"count": "{:,}".format, "packed": packed}
    text = templates.get_template(f"{kind}.html").render(
        title=title,
        data={**data, "palettes": {"light": style.LIGHT, "dark": style.DARK}, "ramp": style.RAMP},
        styles=(_WEB / "page.css").read_text("utf-8"),
        script="\n".join((_WEB / f"{name}.js").read_text("utf-8") for name in (*_SCRIPTS, kind)),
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
    files: Mapping[str, str],
    **context: Any,
) -> None:
    """A task's report.html: its own part between the headline and what every task tells."""
    summary = read_summary(folder := page.parent)
    figures = [name for name in files if name.endswith((".svg", ".png"))]
    drawn = {"matplotlib": metadata.version("matplotlib")} if figures else {}
    left_out = {name for name in figures if not (folder / name).stat().st_size}
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    write_page(
        page,
        kind,
        title,
        data,
        summary=summary,
        parameters=_sections(yaml.load((folder / "parameters.yaml").read_bytes(), loader)),
        versions=summary["versions"] | drawn,
        files={name: about for name, about in files.items() if name not in left_out},
        **context,
    )
