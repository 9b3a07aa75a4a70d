"""The steps of the build that run on the bundled Python: bytecode, kernels and licences."""

import compileall
import sys
from importlib import metadata
from pathlib import Path
from py_compile import PycInvalidationMode

import geoplan_bundle

RUNTIME = Path(sys.prefix)


def compile_bytecode() -> None:
    # A zip file changes the files' dates, so the bytecode must not depend on them.
    mode = PycInvalidationMode.UNCHECKED_HASH
    if not compileall.compile_dir(RUNTIME / "Lib", quiet=1, force=True, invalidation_mode=mode):
        sys.exit("Some modules could not be compiled.")


def compile_kernels() -> None:
    import numpy as np

    from geoplan.location.all_kernels import ALL_KERNELS, load_all_kernels
    from geoplan.ranking.methods.electre3_distillation import extraction_steps

    load_all_kernels()
    extraction_steps(np.eye(2), repeated=True)
    if not all(kernel.compiled.stats.cache_path for ks in ALL_KERNELS for kernel in ks.members):
        sys.exit("Some kernels were not cached.")


def write_licences() -> None:
    from geoplan_gui.licences import licence_files, licence_texts

    noted = Path(__file__).with_name("notices.txt").read_text(encoding="utf-8")
    bare = [package.name for package in metadata.distributions() if not licence_files(package)]
    if unknown := [name for name in bare if f"    {name}, by " not in noted]:
        sys.exit(f"Add to notices.txt the licences of {', '.join(unknown)}, which bring no text.")
    (RUNTIME.parent / "LICENCES.txt").write_text(licence_texts(), encoding="utf-8")


if __name__ == "__main__":
    geoplan_bundle.prepare()
    write_licences()
    compile_bytecode()
    compile_kernels()
