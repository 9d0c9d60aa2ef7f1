"""An OpenAPI document of any size."""

import json
from collections.abc import Iterator
from pathlib import Path


def write_document(path: Path, resources: int) -> None:
    """As YAML, or for a `.json` path as JSON on one line."""
    numbers = range(resources)
    document: dict[str, object] = {
        "openapi": "3.0.3",
        "info": {"title": "Things", "version": "1.0.0"},
        "paths": {f"/things{number}": path_item(number) for number in numbers},
        "components": {"schemas": {f"Thing{number}": schema(number) for number in numbers}},
    }
    if path.suffix == ".json":
        path.write_text(json.dumps(document, separators=(",", ":")))
    else:
        path.write_text("".join(yaml_lines(document)))


def reference(number: int) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/Thing{number}"}


def path_item(number: int) -> dict[str, object]:
    content = {"application/json": {"schema": reference(number), "example": {"name": "a", "size": 1}}}
    responses = {"200": {"description": "Stored", "content": content}}
    # The minor version in the URL gives each path a finding, so that locating and printing are measured too.
    servers = [{"url": f"https://example.com/store{number}/v1.0"}]
    return {"servers": servers, "put": {"requestBody": {"content": content}, "responses": responses}}


def schema(number: int) -> dict[str, object]:
    properties = {"name": {"type": "string"}, "size": {"type": "integer"}, "parent": reference(number // 2)}
    return {"type": "object", "required": ["name"], "properties": properties}


def yaml_lines(mapping: dict[str, object], indent: str = "") -> Iterator[str]:
    for key, value in mapping.items():
        start = f"{indent}'{key}':" if key.isdigit() else f"{indent}{key}:"
        if isinstance(value, dict):
            yield f"{start}\n"
            yield from yaml_lines(value, indent + "  ")
        else:
            yield f"{start} {json.dumps(value)}\n"
