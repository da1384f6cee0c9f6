"""Finding the files of the challenge's layout, from whichever of its folders or files the user points at."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from invroute.data.files.disk import unpacked_name
from invroute.errors import InputError

BUILD, APPLY, SCORE = "model_build_inputs", "model_apply_inputs", "model_score_inputs"
_PREFIXES = ("eval_", "new_", "")
_FILE_NAME = re.compile(r"(eval_|new_|)(route_data|actual_sequences|travel_times|invalid_sequence_scores)\.json")
_SEARCH_DEPTH = 3


@dataclass(frozen=True)
class Part:
    """The files of the training routes, or of the test routes."""

    routes: Path
    times: Path | None
    sequences: Path | None
    invalid_scores: Path | None


@dataclass(frozen=True)
class Layout:
    train: Part | None
    test: Part | None

    def without_answers(self) -> "Layout":
        return replace(self, test=self.test and replace(self.test, sequences=None, invalid_scores=None))

    def inputs(self) -> list[Path]:
        """Every file but the answers."""
        parts = [part for part in (self.train, self.without_answers().test) if part]
        return [path for part in parts for path in vars(part).values() if path]

    def answers(self) -> list[Path]:
        """The files that only scoring may read."""
        return [path for path in (self.test.sequences, self.test.invalid_scores) if path] if self.test else []


def is_layout_file(path: Path) -> bool:
    return _FILE_NAME.fullmatch(unpacked_name(path)) is not None


def find_layout(source: Path) -> Layout | None:
    """The layout in or under a folder, or around one of its files; None when there is none."""
    if not source.is_dir():
        match = _FILE_NAME.fullmatch(unpacked_name(source))
        return _layout_of([source.parent], source, (match[1],)) if match else None
    folders = [source]
    for _ in range(_SEARCH_DEPTH + 1):
        if layout := _layout_of(folders, source, _PREFIXES):
            return layout
        folders = [child for folder in folders for child in _children(folder) if child.is_dir()]
    return None


def _layout_of(folders: list[Path], source: Path, prefixes: tuple[str, ...]) -> Layout | None:
    trains: list[Part] = []
    tests: list[Part] = []
    for folder in folders:
        for prefix in prefixes:
            if routes := _find(folder, "route_data", (prefix,)):
                role = folder.name.lower()
                is_test = role == APPLY or (role != BUILD and prefix != "")
                (tests if is_test else trains).append(_part(routes, prefix))
    if len(tests) > 1:
        # The full data has both: its new_ routes repeat training routes, and its eval_ routes are the real test.
        tests = [part for part in tests if unpacked_name(part.routes).startswith("eval_")] or tests
    for parts in (trains, tests):
        if len(parts) > 1:
            first, second = (part.routes.relative_to(source) for part in parts[:2])
            raise InputError(f"{source} holds several data sets ({first} and {second}). Give the folder of just one.")
    train, test = next(iter(trains), None), next(iter(tests), None)
    if train and not train.sequences and not test and train.routes.parent.name.lower() != BUILD:
        train, test = None, train
    return Layout(train, test) if train or test else None


def _part(routes: Path, prefix: str) -> Part:
    folder = routes.parent
    # A folder with a role holds one part, whatever its files are called. Any other may hold both parts.
    prefixes = (prefix, *_PREFIXES) if folder.name.lower() in (BUILD, APPLY) else (prefix,)
    answers = folder
    if folder.name.lower() == APPLY:
        answers = next((child for child in _children(folder.parent) if child.name.lower() == SCORE), folder)
    return Part(
        routes,
        _find(folder, "travel_times", prefixes),
        _find(answers, "actual_sequences", prefixes),
        _find(answers, "invalid_sequence_scores", prefixes),
    )


def _find(folder: Path, kind: str, prefixes: tuple[str, ...]) -> Path | None:
    files = _children(folder)
    wanted = (f"{prefix}{kind}.json" for prefix in prefixes)
    return next((file for name in wanted for file in files if unpacked_name(file) == name and not file.is_dir()), None)


def _children(folder: Path) -> list[Path]:
    try:
        return sorted(child for child in folder.iterdir() if not child.name.startswith((".", "__MACOSX")))
    except OSError:
        return []
