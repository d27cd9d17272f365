"""Builds the engine and the wheel: python build_backend.py FOLDER, or through pip (PEP 517).

A wheel is a zip file with a list of its contents. Writing it here lets pip build without fetching any tool.
"""
import base64
import hashlib
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ARTIFACTS = ROOT / "artifacts"
VERSION = re.findall("<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0]
NAME = f"hestonnative-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: hestonnative
Version: {VERSION}
Summary: Prices and calibrates options under Heston's model to a stated tolerance.
License: MIT
Requires-Python: >=3.10
Requires-Dist: numpy
"""
PREFIX, SUFFIX = {"win32": ("", ".dll"), "darwin": ("lib", ".dylib")}.get(sys.platform, ("lib", ".so"))


def run(*words: str | Path) -> None:
    if shutil.which(words[0]) is None:
        sys.exit(f"error: building the wheel needs {words[0]}; it takes the .NET 10 SDK, cmake and a C compiler")
    subprocess.run(words, check=True, stdout=sys.stderr, stdin=subprocess.DEVNULL)


def build_engine() -> Path:
    """Fills a folder with heston.h, its library, and the engine for each vector width."""
    kernels, folder = ARTIFACTS / "native-build", ARTIFACTS / "c"
    run("cmake", "-S", ROOT / "native", "-B", kernels)
    run("cmake", "--build", kernels, "--config", "Release", "--parallel", "2")
    run("cmake", "--install", kernels, "--config", "Release", "--prefix", ARTIFACTS / "native")
    folder.mkdir(exist_ok=True)
    shutil.copy(ROOT / "native/include/heston.h", folder)
    shutil.copy(ARTIFACTS / f"native/abi/{PREFIX}heston{SUFFIX}", folder)
    for vectors in ["base", "avx2", "avx512"] if platform.machine().lower() in ("x86_64", "amd64") else ["base"]:
        published = ARTIFACTS / "engine" / vectors
        run("dotnet", "publish", ROOT / "src/HestonNative.Abi", "-c", "Release", "--use-current-runtime",
            f"-p:Vectors={vectors}", "-o", published, "-v", "quiet", "--nologo", "--disable-build-servers")
        shutil.copy(published / f"HestonNative.Abi{SUFFIX}", folder / f"{PREFIX}heston-{vectors}{SUFFIX}")
    return folder


def record(files: dict[str, bytes]) -> str:
    def digest(contents: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).decode().rstrip("=")

    return "".join(f"{name},sha256={digest(contents)},{len(contents)}\n" for name, contents in files.items())


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    package = [*(ROOT / "python/hestonnative").glob("*.*"), *build_engine().iterdir()]
    files = {f"hestonnative/{path.name}": path.read_bytes() for path in sorted(package)}
    about = f"{NAME}.dist-info"
    files |= {f"{about}/{name}": (ROOT / name).read_bytes() for name in ("LICENSE", "THIRD-PARTY.md")}
    files[f"{about}/METADATA"] = METADATA.encode()
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: {NAME}\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{about}/RECORD"] = f"{record(files)}{about}/RECORD,,\n".encode()
    wheel = Path(wheel_directory, f"{NAME}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    def without_output(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if Path(entry.name).name in ("artifacts", "bin", "obj", ".git", "__pycache__") else entry

    (ARTIFACTS / "sdist").mkdir(parents=True, exist_ok=True)
    (ARTIFACTS / "sdist/PKG-INFO").write_text(METADATA)
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        archive.add(ROOT, NAME, filter=without_output)
        archive.add(ARTIFACTS / "sdist/PKG-INFO", f"{NAME}/PKG-INFO")
    return f"{NAME}.tar.gz"


if __name__ == "__main__":
    build_wheel(sys.argv[1])
