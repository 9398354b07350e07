"""Config files as editors save them. Snakemake reads only UTF-8, and names no line in an error."""

import contextlib
import hashlib
import json
from pathlib import Path

import yaml

from cavroute.base.files import whole_file
from cavroute.formats.parsing.source import Source


def for_snakemake(path: Path) -> Path:
    """A checked copy in UTF-8. Queued jobs read it too, so later edits do not reach them."""
    source = Source(path)
    text = _checked(source)
    copy = Path(".snakemake", "configs", hashlib.sha256(text.encode()).hexdigest()[:16], path.name)
    if not copy.exists():
        with whole_file(copy) as draft:
            draft.write_text(text, encoding="utf-8")
    return copy


def _checked(source: Source) -> str:
    text = source.text
    with contextlib.suppress(ValueError):
        if isinstance(json.loads(text), dict):  # JSON may have tabs, which YAML forbids
            return text
    try:
        top = yaml.compose(text, yaml.SafeLoader)
        yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        # An open bracket or quote is best shown where it begins, and all else where it is noticed.
        unclosed = any(word in (error.context or "") for word in ("flow", "quoted"))
        mark = error.context_mark if unclosed else error.problem_mark
        cause = ", ".join(filter(None, [error.context, error.problem]))
        raise source.error(f"this is not valid YAML: {cause}", mark and mark.line + 1) from None
    except (yaml.YAMLError, ValueError) as error:
        raise source.error(f"this is not valid YAML: {error}") from None
    if top is None:  # nothing but comments
        return "{}"
    if not isinstance(top, yaml.MappingNode):
        raise source.error("it should hold lines of the form `key: value`")
    _refuse_repeats(source, top)
    return text


def _refuse_repeats(source: Source, top: yaml.MappingNode) -> None:
    """YAML's readers keep the last of two equal keys, and say nothing."""
    for section in [top, *(value for _, value in top.value if isinstance(value, yaml.MappingNode))]:
        seen = set()
        for key, _ in section.value:
            if key.value in seen:
                raise source.error(f"{key.value} is set twice", key.start_mark.line + 1)
            seen.add(key.value)
