"""The command that rewrites a config for version 2."""

from pathlib import Path
from typing import Annotated

from sweep.cli import terminal
from sweep.cli.terminal import option, say
from sweep.errors import concerning, warn


def upgrade(
    config: terminal.Config,
    out: Annotated[
        Path | None,
        option(
            "Write the new config to this .toml file, and leave the original as it is.",
            "--out",
            "-o",
        ),
    ] = None,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Rewrite a config for version 2, keeping its results.

    In a config with version = 2, expressions carry their units, so they need no conversion factors.
    This command removes those factors, checks that the results stay the same, and lists each
    change. Unless you give --out, the config is rewritten in place, and the original is kept beside
    it as NAME.v1.toml.

    \b
    Example:
      sweep upgrade study.toml
    """
    from sweep.common import size_caps, text
    from sweep.common.saving import check_target, draft_of
    from sweep.config.loading import load
    from sweep.upgrading.upgrade import upgraded

    path = Path(config).expanduser()
    with concerning(path):
        if load(path).get("version") == 2:
            return say(f"{path} is already of version 2.")
    kept = path.with_name(f"{path.stem}.v1.toml")
    check_target(out or kept, (".toml",), overwrite)
    with concerning(path):
        content = text.read_bytes(path, size_caps.CONFIG_BYTES)
        found = upgraded(text.decode(content).replace("\xa0", " "), path.parent)
    if not out:
        with draft_of(kept) as draft:
            draft.write_bytes(content)
    with draft_of(out or path.resolve()) as draft:
        draft.write_text(found.text, "utf-8", newline="\r\n" if b"\r\n" in content else "\n")
    say(*(f"  {change}" for change in found.changes), found.proof)
    say(f"Wrote {out}" if out else f"Wrote {path}, and kept the old one as {kept}")
    say("Its CSV files and other long tables now show each variable in its declared unit.")
    if any("looks like a conversion" in warning for warning in found.warnings):
        say("Some results were probably wrong, and the factors that keep them so are named below.")
    warn(found.warnings)
