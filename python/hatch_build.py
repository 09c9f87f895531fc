"""Compiles src/Bilevel.Native into the wheel: on linux-x64 for SSE4.2 and for AVX2, and elsewhere once."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeLibraries(BuildHookInterface):
    def initialize(self, version, build_data):
        checkout = Path(self.root).resolve().parent
        project = checkout / "src" / "Bilevel.Native"
        if version == "editable":
            raise RuntimeError("Bilevel has no editable install. Leave out -e.")
        if shutil.which("dotnet") is None or not project.is_dir():
            raise RuntimeError("Building Bilevel needs the .NET 10 SDK and a whole checkout. A built wheel needs neither.")

        platform = sysconfig.get_platform()
        build_data.update(pure_python=False, tag="py3-none-" + platform.replace("-", "_").replace(".", "_"))
        files = build_data["force_include"]
        files[str(checkout / "LICENSE")] = "bilevel/LICENSE"
        work = checkout / "artifacts" / "wheel"
        # A third build, for AVX-512, would take the wheel past 15 MB.
        levels = ["x86-64-v2", "x86-64-v3"] if platform == "linux-x86_64" else ["baseline"]
        for level in levels:
            subprocess.run(
                [
                    "dotnet", "publish", project, "-c", "Release", "-v", "q", f"-p:NativeLevel={level}", "-p:RunAnalyzers=false",
                    "--artifacts-path", work, "-o", work / level,
                ],
                check=True,
            )
            for file in (work / level).iterdir():
                if file.stem == "libbilevel" and file.suffix in (".so", ".dylib", ".dll"):
                    files[str(file)] = f"bilevel/native/libbilevel.{level}{file.suffix}"
                elif level == levels[0] and ("highs" in file.name or file.suffix in (".txt", ".h")):
                    files[str(file)] = f"bilevel/native/{file.name}"
