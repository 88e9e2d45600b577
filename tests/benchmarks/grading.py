"""A class of 30 from roster to feedback, on the assignment of chapter 2:

python -m tests.benchmarks.grading [STUDENTS]

Grading runs on every core, in kernels of its own, so these are wall times: use a quiet machine.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import print_table
from tests.grading.classroom import Classroom

NAME = "02-stationary-series"


def main(students=30):
    rows = []

    def timed(step, call):
        start = time.perf_counter()
        result = call()
        rows.append([step, f"{time.perf_counter() - start:.1f}"])
        return result

    roster = {f"student{i}": f"Student {i}" for i in range(students)}
    with tempfile.TemporaryDirectory() as home:
        room = timed("start and handout", lambda: Classroom(Path(home), roster, NAME))
        for i, id in enumerate(roster):
            room.send(f"submission ({i}).ipynb", room.solved(id))
        timed("collect", room.collect)
        timed("grade", room.grade)
        timed("grade, with nothing changed", room.grade)
        timed("export grades and feedback", lambda: room.run("export"))
        assert [row["total"] for row in room.table().values()] == ["21"] * students
    print_table([f"{students} students, {os.cpu_count()} cores", "seconds"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
