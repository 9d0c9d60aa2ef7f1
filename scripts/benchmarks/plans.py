"""What the benchmark runs, and the copies and repositories that it runs in."""

import re
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import openapi, word
from .timing import PEER_ROUNDS, ROUNDS, Run

PROJECT = Path(__file__).resolve().parents[2]
SLOW_ROUNDS = max(ROUNDS // 3, 1)


def copy(source: Path, target: Path) -> Path:
    for file in source.rglob("*"):
        inside = file.relative_to(source)
        if file.is_file() and ".git" not in inside.parts:
            (target / inside).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / inside)
    return target


def git(repository: Path, *arguments: str | Path) -> None:
    settings = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.com", "-c", "gc.auto=0"]
    subprocess.run(["git", *settings, *arguments], cwd=repository, check=True, capture_output=True)


def openapi_files(folder: Path) -> list[Path]:
    """The peers take no folders, and read only OpenAPI."""
    sign = re.compile(rb'^(openapi|swagger):|"(openapi|swagger)" *:', re.MULTILINE)
    files = (file for file in folder.rglob("*") if file.suffix in (".yaml", ".yml", ".json"))
    return sorted(file.relative_to(folder) for file in files if sign.search(file.read_bytes()))


def install_peer(package: str, program: str) -> Path:
    prefix = PROJECT / "target" / "peers" / program
    installed = prefix / "node_modules/.bin" / program
    if not installed.exists():
        quietly = ["--no-audit", "--no-fund", "--ignore-scripts", "--silent"]
        subprocess.run(["npm", "install", "--prefix", prefix, *quietly, package], check=True)
    # A peer that cannot start also exits 1, which would pass for findings.
    subprocess.run([installed, "--version"], check=True, capture_output=True)
    return installed


def write_generated_specs(folder: Path) -> None:
    for kind in ("yaml", "json"):
        openapi.write_document(folder / f"small.{kind}", resources=1000)
        openapi.write_document(folder / f"large.{kind}", resources=10000)
    # Each in a folder of its own, since the files beside a document are read too.
    for size, pages in (("small", 100), ("large", 1000)):
        (folder / size).mkdir()
        word.write_specification(folder / size / "spec.docx", pages)


class Plan:
    def __init__(self, speclint: Path, work: Path, folder: Path, base: Path | None) -> None:
        self.speclint = speclint
        self.work = work
        self.runs: list[Run] = []
        self.head = copy(folder, work / "head")
        self.base = copy(base, work / "base") if base else None
        self.copies = work / "copies"
        for number in range(10):
            copy(folder, self.copies / str(number))
        self.repository = self.make_repository()
        self.check = self.add("check", self.head, [])

    def make_repository(self) -> Path:
        repository = self.work / "repository"
        git(self.work, "init", repository)
        for version in filter(None, [self.base, self.head]):
            git(repository, "rm", "-r", "--ignore-unmatch", ".")
            copy(version, repository)
            git(repository, "add", "--all")
            git(repository, "commit", "--allow-empty", "--message", version.name)
        # As in a clone, where the objects are packed.
        git(repository, "gc")
        return repository

    def add(
        self, name: str, folder: Path, arguments: list[str | Path], reference: Run | None = None, rounds: int = ROUNDS
    ) -> Run:
        self.runs.append(Run(name, folder, [self.speclint, "check", *arguments], reference, rounds))
        return self.runs[-1]

    def add_checks(self, before: Path | None) -> None:
        if before:
            self.runs.append(Run("check, by the earlier build", self.head, [before, "check"], self.check))
        if PEER_ROUNDS:
            command = [install_peer("@redocly/cli@2.77", "redocly"), "lint", *openapi_files(self.head)]
            self.runs.append(Run("Redocly lint", self.head, command, self.check, PEER_ROUNDS))
        self.add("check, every rule on", self.head, ["--select", self.all_rules()], self.check)
        if self.base:
            self.add("check --base FOLDER", self.head, ["--base", self.base], self.check)
            self.add("check --base REVISION", self.repository, ["--base", "HEAD~1"], self.check)

        staged = shutil.copytree(self.repository, self.work / "staged")
        changed = min(file for file in staged.rglob("*") if file.suffix in (".yaml", ".yml", ".xsd", ".json"))
        changed.write_bytes(changed.read_bytes() + b"\n")
        git(staged, "add", "--", changed)
        self.add("check --staged, one file changed", staged, ["--staged"], self.check)

    def all_rules(self) -> str:
        table = subprocess.run([self.speclint, "rules"], cwd=self.work, check=True, capture_output=True, text=True)
        return ",".join(re.findall(r"^([a-z0-9-]+) +(?:error|warning|note|off)\b", table.stdout, re.MULTILINE))

    def add_larger_input(self) -> None:
        self.add("check, ten copies", self.copies, [], self.check, SLOW_ROUNDS)
        # In a process of its own: Linux counts the memory of this one towards the peak of each that it starts.
        with ProcessPoolExecutor(max_workers=1) as writer:
            writer.submit(write_generated_specs, self.work).result()
        for kind in ("yaml", "json"):
            small = self.add(f"generated {kind}", self.work, [f"small.{kind}"])
            self.add(f"generated {kind}, ten times as large", self.work, [f"large.{kind}"], small, SLOW_ROUNDS)
        small = self.add("Word, 100 pages", self.work / "small", ["spec.docx"])
        self.add("Word, 1,000 pages", self.work / "large", ["spec.docx"], small)

    def add_ruleset(self, ruleset: Path, for_spectral: Path | None) -> None:
        name, arguments = f"ruleset {ruleset.name}", ["--ruleset", ruleset]
        once = self.add(name, self.head, arguments, self.check, SLOW_ROUNDS)
        self.add(f"{name}, ten copies", self.copies, arguments, once, min(ROUNDS, 3))
        if for_spectral and PEER_ROUNDS:
            folder = copy(for_spectral, self.work / "for-spectral")
            files = openapi_files(folder)
            ours = self.add(f"{name} on {for_spectral.name}", folder, [*arguments, *files])
            command = [install_peer("@stoplight/spectral-cli@6.16", "spectral"), "lint", *arguments, *files]
            self.runs.append(Run(f"Spectral, {ours.name}", folder, command, ours, PEER_ROUNDS))
