"""Finds the developments that the paths of a command stand for."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from bridge import limits
from bridge.diagnostics import InputError, file_error
from bridge.model.syntax import Development, Reading
from bridge.read import files
from bridge.read.decoding import decode
from bridge.read.files import File, real_path
from bridge.read.text import looks_like_model, read_text

_SNIFFED_BYTES = 1 << 16
_WHAT_IS_READ = "ebridge reads *.eventb text, Rodin's *.bum and *.buc, and zip archives of them"


def find_developments(paths: Iterable[Path]) -> Iterator[Development | InputError]:
    """Each development once, and an error for each path that leads to none."""
    folders: dict[Path, tuple[Path, list[File]]] = {}
    chosen: dict[Path, list[File]] = {}
    for path in paths:
        try:
            if path.is_file() and path.suffix.lower() != ".zip":
                chosen.setdefault(real_path(path.parent), []).append(File(path))
            else:
                folders.update({real_path(f): (f, found) for f, found in _folders(path).items()})
        except InputError as error:
            yield error
        except OSError as error:
            yield _unreadable(error, path)
    for folder, found in folders.values():
        yield _development(folder, _merge(map(_read, found)), found[0])
    for key, wanted in chosen.items():
        try:
            if key not in folders:
                yield _around(wanted)
        except OSError as error:
            yield _unreadable(error, key)


def _unreadable(error: OSError, path: Path) -> InputError:
    message = f"cannot read this: {error.strerror}"
    return file_error(error.filename or path, "file", message, "check its permissions")


def _development(
    folder: Path, reading: Reading, first: File, selected: frozenset[str] | None = None
) -> Development:
    """Files with nothing in them must not pass for a model whose obligations are all proved."""
    if not (reading.components or reading.errors):
        reading.errors += _no_model(first.path).diagnostics
    return Development(_name(folder), folder, reading, selected)


def _no_model(path: Path) -> InputError:
    return file_error(path, "no-model", "no Event-B model here", _WHAT_IS_READ)


def _name(folder: Path) -> str:
    named = Path(os.path.abspath(folder))
    return named.stem if named.suffix.lower() == ".zip" and named.is_file() else named.name


def _folders(path: Path) -> dict[Path, list[File]]:
    if not path.exists():
        raise file_error(path, "file", "no such file or folder", "check the path")
    if not (path.is_dir() or path.is_file()):
        raise file_error(path, "file", "this is a pipe or a device", "save the model to a file")
    found = files.folders_under(path) if path.is_dir() else files.folders_in_archive(path)
    models = {folder: held for folder, all_ in found.items() if (held := _models(all_))}
    if not models:
        raise _no_model(path)
    return models


def _head(file: File) -> str:
    try:
        return decode(file.read(_SNIFFED_BYTES))
    except InputError:
        return ""


def _is_prob_package(text: str) -> bool:
    return text.lstrip().startswith("package(load_event_b_project")


def _models(found: list[File]) -> list[File]:
    """The files to read: no notes, and no exports that lie beside their Rodin originals."""
    rodin = any(file.suffix in files.RODIN_SUFFIXES for file in found)

    def is_model(file: File) -> bool:
        if file.suffix in files.DOUBTFUL_SUFFIXES:
            return not rodin and looks_like_model(_head(file))
        if rodin and file.suffix in (".bumx", ".bucx"):  # CamilleX generates Rodin's file.
            return not any(other.path == file.path.with_suffix(file.suffix[:-1]) for other in found)
        return not (rodin and file.suffix == ".eventb" and _is_prob_package(_head(file)))

    return list(filter(is_model, found))


def _read(file: File) -> Reading:
    try:
        return _read_or_raise(file)
    except InputError as error:
        return Reading(errors=list(error.diagnostics), unreadable={file.path.stem})


def _read_or_raise(file: File) -> Reading:
    if file.suffix in files.THEORY_SUFFIXES:
        message = "this project uses the Theory plug-in, which ebridge does not read"
        raise file_error(file.path, "unsupported", message, "ebridge has ℝ and definitions itself")
    data = file.read()
    if len(data) > limits.FILE_BYTES:
        message = f"this file passes the size limit of {limits.FILE_BYTES >> 20} MiB"
        raise file_error(file.path, "limit", message, "split the model into several files")
    text = decode(data)
    if file.suffix in files.RODIN_SUFFIXES:
        from bridge.read.rodin import read_rodin

        return read_rodin(str(file.path), file.path.stem, text)
    if _is_prob_package(text):
        message = "this is a ProB package (Prolog), not Event-B text"
        raise file_error(file.path, "unsupported", message, "use the Rodin project it came from")
    if "\0" in text or not (file.suffix in files.TEXT_SUFFIXES or looks_like_model(text)):
        raise _no_model(file.path)
    return read_text(str(file.path), text)


def _merge(readings: Iterable[Reading]) -> Reading:
    merged = Reading()
    for reading in readings:
        merged.components += reading.components
        merged.errors += reading.errors
        merged.unreadable |= reading.unreadable
    return merged


def _around(wanted: list[File]) -> Development:
    """The components of some files, and those of their folder that they refer to."""
    folder = wanted[0].path.parent
    own = {real_path(file.path): file for file in wanted}
    merged = _merge(map(_read, own.values()))
    selected = frozenset(component.name.text for component in merged.components)
    others: list[Reading] | None = None
    known = set(selected) | merged.unreadable
    for component in merged.components:  # The list grows as references are followed.
        for name in sorted({reference.text for reference in component.references} - known):
            if others is None:
                siblings = _models(files.files_in(folder))
                others = [_read(file) for file in siblings if real_path(file.path) not in own]
            known.add(name)
            for other in others:
                found = [each for each in other.components if each.name.text == name]
                if found or name in other.unreadable:
                    merged.components += found
                    merged.errors += other.errors
                    merged.unreadable |= other.unreadable
    return _development(folder, merged, wanted[0], selected)
