"""The shape of the source tree, which docs/architecture.md describes."""
import graphlib
import json
import re
import shlex
import subprocess
from collections import defaultdict

import pytest
from support import BUILD, ROOT, write

SOURCE = ROOT / "src"
FILES = sorted(path for path in SOURCE.rglob("*.[ch]") if path.parent.name != "cli")


def module(path):
    return str(path.relative_to(SOURCE).with_suffix(""))


def compile_commands():
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    return {entry["file"]: shlex.split(entry["command"]) for entry in entries}


def test_no_files_include_or_call_each_other_in_a_circle():
    needs, defined_in, calls = defaultdict(set), {}, {}
    commands = compile_commands()
    for path in FILES:
        needs[module(path)] |= set(re.findall(r'#include "(.+)\.h"', path.read_text()))
        if path.suffix == ".c":
            command = commands[str(path)]
            symbols = subprocess.check_output(["nm", "-gP", command[command.index("-o") + 1]],
                                              cwd=BUILD, text=True)
            kinds = dict(line.split()[:2] for line in symbols.splitlines())
            defined_in.update({name: module(path) for name in kinds if kinds[name] != "U"})
            calls[module(path)] = [name for name in kinds if kinds[name] == "U"]
    # The engine is handed the list of algorithms, which in turn use the engine.
    del defined_in["ALGORITHMS"]
    for name, called in calls.items():
        needs[name] |= {defined_in[symbol] for symbol in called if symbol in defined_in}
    order = graphlib.TopologicalSorter({name: others - {name} for name, others in needs.items()})
    assert len(list(order.static_order())) == len(needs)


@pytest.mark.parametrize("folder, header, allowed", [
    ("io", "design/limits.h", True), ("io", "fit/track_fit.h", False),
    ("io", "levels/noise.h", False), ("fit", "design/limits.h", False),
    ("levels", "survey/track.h", False), ("numerics", "geometry/vec.h", False),
    ("engine", "stages/fit/fit_stage.h", False), ("stages", "gdal.h", False)])
def test_a_wrong_include_fails_the_build(folder, header, allowed):
    commands = compile_commands()
    command = commands[str(next((SOURCE / folder).rglob("*.c")))]
    probe = write("probe.c", f'#include "{header}"\n')
    flags = command[:command.index("-o")]
    result = subprocess.run([*flags, "-fsyntax-only", probe], capture_output=True, text=True)
    assert (result.returncode == 0) == allowed, result.stderr


def test_levels_know_nothing_of_the_plane():
    for path in (SOURCE / "levels").glob("*.[ch]"):
        assert not re.search(r"\b(Vec|Pose|Track)\b", path.read_text()), path


def test_a_type_in_a_header_has_a_name_of_its_own():
    places = defaultdict(list)
    for path in FILES:
        for names in re.findall(r"^(?:\} (\w+)|typedef .*[ )](\w+));", path.read_text(), re.M):
            places["".join(names)].append(path)
    clashes = {name: paths for name, paths in places.items()
               if len(paths) > 1 and any(path.suffix == ".h" for path in paths)}
    assert len(places) > 100 and not clashes


def test_the_page_on_architecture_names_every_folder():
    page = (ROOT / "docs/architecture.md").read_text()
    folders = {str(path.parent.relative_to(SOURCE)) for path in SOURCE.rglob("*.c")}
    assert folders == set(re.findall(r"^\| `src/([\w/]+)`", page, re.M))
