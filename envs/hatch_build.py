"""Puts the workflow inside the wheel's package, as posbind/bundled."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WORKFLOW = (
    "Snakefile",
    "config/*",
    "envs/environment.yaml",
    "profiles/*/*",
    "workflow/base.yaml",
    "workflow/rules/*",
    "workflow/report/*",
    "workflow/scripts/*.py",
)


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        for pattern in WORKFLOW:
            for path in Path(self.root).glob(pattern):
                inside = f"posbind/bundled/{path.relative_to(self.root)}"
                build_data["force_include"][str(path)] = inside
