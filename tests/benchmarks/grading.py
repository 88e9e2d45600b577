"""Classes of 30 and 300 from a Canvas roster to feedback, on the assignment of chapter 2:

python -m tests.benchmarks.grading [STUDENTS ...]

Grading runs on every core, in kernels of its own, so these are wall times: use a quiet machine.
"""

import os
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tests.benchmarks.timing import print_table
from tests.grading.classroom import Classroom
from tslit.grading.bubblewrap import obstacle

NAME = "02-stationary-series"


def term(students, times):
    def timed(step, call):
        start = time.perf_counter()
        result = call()
        times[step].append(f"{time.perf_counter() - start:.1f}")
        return result

    rows = [f'"Student, No {i}",{1000 + i},s{i},A' for i in range(students)]
    roster = "\n".join(["Student,ID,SIS Login ID,Section", *rows])
    with tempfile.TemporaryDirectory() as home:
        room = timed("start and handout", lambda: Classroom(Path(home), roster, NAME))
        for i in range(students):
            room.send(f"studentno{i}_{1000 + i}_{5000 + i}_work.ipynb", room.solved(f"s{i}"))
        timed("collect", room.collect)
        timed("grade", room.grade)
        timed("grade, with nothing changed", room.grade)
        timed("export grades and feedback", lambda: room.run("export"))
        assert [row["total"] for row in room.table().values()] == ["21"] * students


def main(sizes):
    times = defaultdict(list)
    for students in sizes:
        term(students, times)
    setting = f"seconds, {os.cpu_count()} cores, {'no' if obstacle() else 'with the'} sandbox"
    header = [setting, *(f"{students} students" for students in sizes)]
    print_table(header, [[step, *seconds] for step, seconds in times.items()])


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [30, 300])
