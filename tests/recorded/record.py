"""What each line of commands.txt prints, recorded so that no change of behaviour goes unnoticed.

    python tests/recorded/record.py --check [-k TEXT] [-j 2]   compare the source with the record
    python tests/recorded/record.py --update -k TEXT           record those commands again
    python tests/recorded/record.py --add                      record the commands that have no record

Text must match exactly, but for fdrpower's version. JSON must have the same layout and order of keys, and
its numbers must agree to 1e-6; the results of a seeded simulation must be equal.
"""

import argparse
import difflib
import gzip
import io
import json
import math
import os
import re
import shlex
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, nullcontext
from itertools import islice
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
RECORD = HERE / "0.2.jsonl.gz"
RELATIVE, ABSOLUTE = 1e-6, 1e-12
OWN_OUTPUT = {"--json", "--format", "--output", "--plot", "--help", "--help-all", "--version"}
MOST_LINES = 12


def commands():
    lines = (HERE / "commands.txt").read_text(encoding="utf-8").splitlines()
    found = [line for line in lines if line and not line.startswith("#")]
    assert len(set(found)) == len(found), "commands.txt repeats a line"
    return found


def load():
    if not RECORD.exists():
        return {}
    entries = map(json.loads, gzip.decompress(RECORD.read_bytes()).splitlines())
    return {entry["command"]: entry["runs"] for entry in entries}


def save(record):
    lines = (json.dumps({"command": line, "runs": record[line]}) for line in commands() if line in record)
    with RECORD.open("wb") as file, gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed:
        packed.write("".join(f"{line}\n" for line in lines).encode())


def observe(line):
    """The outcome of one line of commands.txt in each of its forms."""
    line, _, extras = line.partition("  # ")
    line, _, text = line.partition(" <<< ")
    *earlier, words = map(shlex.split, line.split(" | "))
    stdin = text.replace("\\n", "\n")
    _forget()
    for stage in earlier:
        stdin = _call([*stage, "--json"], stdin)["stdout"]
    if len(words) < 2 or OWN_OUTPUT.intersection(words):
        return {"as written": _call(words, stdin)}
    forms = {"json": ["--json"], "table": []}
    for extra in extras.split():
        forms |= {"table": ["--plot", "TMP/plot.svg"]} if extra == "plot" else {extra: ["--format", extra]}
    return {name: _call([*words, *flags], stdin) for name, flags in forms.items()}


def _forget():
    """Work that a cache spares is not metered, so an earlier command could change this one's method."""
    for name, module in list(sys.modules.items()):
        if name.startswith("fdrpower.core"):
            for value in list(vars(module).values()):
                if callable(value) and hasattr(value, "cache_clear"):
                    value.cache_clear()


def _call(words, stdin):
    from fdrpower import __version__
    from fdrpower.cli.main import run

    streams = {
        name: io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")
        for name, data in [("stdin", stdin.encode()), ("stdout", b""), ("stderr", b"")]
    }
    with tempfile.TemporaryDirectory() as folder:
        with (
            chdir(ROOT),
            mock.patch.dict(os.environ, FDRPOWER_DEBUG="", COLUMNS="80", LINES="24"),
            mock.patch.multiple(sys, **streams),
            warnings.catch_warnings(action="ignore"),
        ):
            code = run([word.replace("TMP/", f"{folder}/") for word in words])
        texts = {}
        for name in ("stdout", "stderr"):
            streams[name].flush()
            texts[name] = streams[name].buffer.getvalue().decode()
        texts |= {path.name: _content(path) for path in sorted(Path(folder).iterdir())}
    version = re.compile(rf'(fdrpower\s+|"version": ?"){re.escape(__version__)}')
    return {"exit": code} | {
        name: version.sub(r"\1VERSION", text.replace(folder, "TMP").replace(str(ROOT), "ROOT"))
        for name, text in texts.items()
    }


def _content(path):
    if path.suffix != ".svg":
        return path.read_bytes().decode()
    texts = ElementTree.parse(path).iterfind(".//{*}text")
    return "".join("".join(piece.strip() for piece in text.itertext()) + "\n" for text in texts)


def differences(old, new):
    """Lines that say how two outcomes of a command differ; none if they agree."""
    if old is None:
        return ["not recorded: run python tests/recorded/record.py --add"]
    lines = []
    for form in old | new:
        was, now = old.get(form, {}), new.get(form, {})
        for part in was | now:
            found = list(islice(_changes(was.get(part), now.get(part)), MOST_LINES + 1))
            if found:
                found[MOST_LINES:] = ["..."] * (len(found) > MOST_LINES)
                lines += [f"{form}, {part}:", *(f"  {line}" for line in found)]
    return lines


def _changes(old, new):
    if old == new:
        return
    if not (isinstance(old, str) and isinstance(new, str)):
        yield f"{old!r:.100} -> {new!r:.100}"
        return
    was, now = _parsed(old), _parsed(new)
    if was and now:
        if found := list(_json_changes(was, now, "", exact=False)):
            yield from found
            return
        old, new = (re.sub(r"-?\d[\d.]*(e[-+]?\d+)?", "0", text) for text in (old, new))  # The layout.
    diff = difflib.unified_diff(old.split("\n"), new.split("\n"), n=0, lineterm="")
    yield from (line for line in islice(diff, 2, None) if not line.startswith("@@"))


def _parsed(text):
    if not text.startswith(("{", "[")):
        return None
    try:
        return json.loads(text)
    except ValueError:
        try:
            return [json.loads(line) for line in text.splitlines()]
        except ValueError:
            return None


def _json_changes(old, new, path, *, exact):
    if isinstance(old, dict) and isinstance(new, dict):
        if old.keys() != new.keys():
            lost, gained = [key for key in old if key not in new], [key for key in new if key not in old]
            yield f"{path or '.'}: keys lost {lost}, gained {gained}"
        elif list(old) != list(new):
            yield f"{path or '.'}: order of keys {list(old)} -> {list(new)}"
        seeded = old.get("method") == "simulation" or "seed" in old.get("inputs", ())
        for key in old:
            if key in new:
                own = exact or (seeded and key == "results")
                yield from _json_changes(old[key], new[key], f"{path}.{key}", exact=own)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _json_changes(*pair, f"{path}[{index}]", exact=exact)
    elif isinstance(old, float) and isinstance(new, float) and not exact:
        if not math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE):
            yield f"{path}: {old!r} -> {new!r}"
    elif type(old) is not type(new) or old != new:
        was, now = repr(old), repr(new)
        start = max(len(os.path.commonprefix([was, now])) - 40, 0)
        yield f"{path}: {was[start : start + 160]} -> {now[start : start + 160]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    mode = parser.add_mutually_exclusive_group(required=True)
    mode.add_argument("--check", action="store_true", help="compare, and print what differs")
    mode.add_argument("--update", action="store_true", help="record again, and print what changed")
    mode.add_argument("--add", action="store_true", help="record only what has no record")
    parser.add_argument("-k", metavar="TEXT", help="only the commands that hold this text, as in -k=--rho")
    parser.add_argument("-j", type=int, default=1, metavar="N", help="number of processes")
    options = parser.parse_args()
    if options.update and options.k is None:
        parser.error("--update needs -k; for every command, give -k ''")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command line does.
    import fdrpower

    print(f"Source: {Path(fdrpower.__file__).parent}", flush=True)
    record, start, changed = load(), time.perf_counter(), 0
    chosen = [line for line in commands() if (options.k or "") in line]
    if not chosen:
        parser.error(f"no command holds {options.k!r}")
    if options.add:
        chosen = [line for line in chosen if line not in record]
    with ProcessPoolExecutor(options.j) if options.j > 1 else nullcontext() as pool:
        for line, runs in zip(chosen, (pool.map if pool else map)(observe, chosen), strict=True):
            if found := differences(record.get(line), runs):
                changed += 1
                if options.check or line in record:
                    print(f"\n$ {line}", *found, sep="\n  ", flush=True)
                record[line] = runs
    if not options.check:
        save(record)
    verb = "differ" if options.check else "recorded"
    print(f"\n{changed} of {len(chosen)} commands {verb} ({time.perf_counter() - start:.0f} s)")
    return int(options.check and changed > 0)


if __name__ == "__main__":
    sys.exit(main())
