"""A page for each model, and the table that helps to choose one."""

from sweep.models import reference


def pages() -> dict[str, str]:
    return {"reference/models/index.md": reference.page()}
