"""A page for each student with their notebook as it ran, its marks and the marker's comments."""

from nbgrader.converters import GenerateFeedback
from tqdm import tqdm

from tslit.grading.folder import Course
from tslit.publish.errors import BookError


def write_feedback(course: Course, name: str, ids: list[str]) -> list[str]:
    for id in course.students:  # a page for earlier work would mislead
        course.notebook("feedback", name, id).with_suffix(".html").unlink(missing_ok=True)
    if not ids:
        return []
    others = {path.parent.name for path in course.root.glob(f"autograded/*/{name}")} - set(ids)
    with tqdm(desc="Writing feedback", total=len(ids), disable=None, leave=False) as bar:
        try:
            course.convert(GenerateFeedback, name, skip=others, after_each=lambda **_: bar.update())
        except BookError as error:
            return [f"{name}: some feedback pages could not be written: {error}"]
    return []
