"""Declares the extensions: one for each .pyx file in the package."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["dnacode/native"],
        depends=[header.as_posix() for header in sorted(Path("dnacode/native").glob("*.h"))],
        extra_compile_args=["-std=c++17", "-O2", "-g0", "-Wno-psabi"],
        language="c++",
    )
    for source in sorted(Path("dnacode").glob("*.pyx"))
]

setup(
    ext_modules=cythonize(extensions, build_dir="build", language_level=3),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
