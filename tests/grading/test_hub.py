"""A course on JupyterHub: once through a real hub, and its corners through nbgrader's classes."""

import contextlib
import os
import shutil
import stat
import struct
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import pytest
from nbgrader.apps import NbGraderAPI
from nbgrader.auth import Authenticator
from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import ExchangeError, ExchangeFactory
from traitlets.config import Config

from tests.grading.classroom import Classroom, cell, edit
from tests.grading.loopback import Hub, environment
from tslit.grading import hub
from tslit.grading.exchange import ELSEWHERE, connect
from tslit.grading.folder import Course
from tslit.publish.errors import BookError

pwd = pytest.importorskip("pwd", reason="nbgrader's exchange does not work on Windows")

STUDENTS = {"ann": "Ann Lee", "Bo": "Bo Berg", "cy": "Cy Ode"}
COURSE, NOTEBOOK = "a-cöurse", "own/own.ipynb"
SETTINGS = """\
from tslit.grading.exchange import connect
connect(get_config(), {!r})
"""
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a folder away")


def install(folder, monkeypatch):
    """What the hub's administrator does."""
    exchange, settings = folder / "exchange", folder / "etc"
    exchange.mkdir()
    exchange.chmod(0o777)
    settings.mkdir()
    (settings / "nbgrader_config.py").write_text(SETTINGS.format(str(exchange)))
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", str(settings))
    return exchange, settings


def flawed(notebook):
    return edit(notebook, "variance", "/ len(x)", "/ (len(x) - 1)")


def test_from_release_to_feedback_on_a_real_hub(tmp_path, monkeypatch):
    exchange, settings = install(tmp_path, monkeypatch)
    with Hub(tmp_path / "hub", settings) as server:
        server.spawn("ann", "bo", "cy")
        room = Classroom(tmp_path, {"ann": "Ann Lee", "Bo": "Bo Berg"})
        assert "for 2 of 2 students" in room.run("release", "own")
        ann, bo, cy = users = [server.user(name) for name in ("ann", "bo", "cy")]

        assert cy.ask("courses")["value"] == [COURSE]
        (listed,) = cy.press("fetch", COURSE, "own")["value"]
        assert listed["assignment_id"] == "own (no handout for cy: ask your lecturer)"
        assert listed["status"] == "released"
        room.run("enrol", room.roster(STUDENTS))
        room.run("handout", "own")
        room.run("release", "own")

        for user, id in zip(users, STUDENTS, strict=True):
            assert user.press("fetch", COURSE, "own")["value"][0]["status"] == "fetched"
            assert cell(user.open(NOTEBOOK), "data").source == cell(room.handout(id), "data").source
        assert len({cell(user.open(NOTEBOOK), "data").source for user in users}) == 3

        for user, notebook in ((ann, flawed(room.solved("ann"))), (bo, flawed(room.solved("Bo")))):
            user.save(NOTEBOOK, notebook)
            assert user.press("submit", COURSE, "own")["success"]
        assert "Nothing from: cy." in room.run("collect", "own")
        ann.save(NOTEBOOK, room.solved("ann"))
        nbgrader(server.folder / "ann", settings, "submit", "own", JUPYTERHUB_USER="ann")
        assert "ann: resubmitted" in nbgrader(room.root, settings, "collect", "own")
        assert len(list(room.root.glob("replaced/ann/own/*.ipynb"))) == 1
        room.run("collect", "own", room.send("mail.ipynb", room.solved("cy")))

        room.grade()
        room.run("export")
        assert [row["total"] for row in room.table().values()] == ["3", "1", "3"]
        assert "for 3 of 3 students" in room.run("release", "own", "--feedback")

        for user, id in zip(users, STUDENTS, strict=True):
            *earlier, last = user.assignments(COURSE)[-1]["submissions"]
            assert last["has_exchange_feedback"] and not last["has_local_feedback"]
            assert [each["has_exchange_feedback"] for each in earlier] == [False] * (id == "ann")
            last = user.press("fetch_feedback", COURSE, "own")["value"][-1]["submissions"][-1]
            assert user.open(f"{last['local_feedback_path']}/own.html") == room.feedback(id)
            assert len(list((server.folder / id.lower()).glob("own/**/*.html"))) == 1

    # Apart from what students sent, the exchange has their handouts, their pages and a notice.
    expected = {room.path("handouts", id).read_bytes() for id in STUDENTS}
    expected |= {room.feedback(id).encode() for id in STUDENTS}
    files = [p for p in exchange.rglob("*") if p.is_file() and "inbound" not in p.parts]
    (notice,) = {path.read_bytes() for path in files} - expected
    assert len(nbformat.reads(notice, 4).cells) == 1 and b"not your handout" in notice


def nbgrader(folder, settings, *words, **variables):
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", *words],
        cwd=folder,
        env=environment(folder, settings) | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("template"), STUDENTS)
    room.run("solutions", "own")
    return room


class Site:
    """A course and an exchange, with the students' commands run in this process."""

    def __init__(self, template, folder, monkeypatch):
        self.home, self.monkeypatch = folder, monkeypatch
        self.exchange, _ = install(folder, monkeypatch)
        self.folder = self.exchange / COURSE
        self.room = room = Classroom.__new__(Classroom)
        room.home, room.name, room.returns = folder, "own", folder / "returns"
        room.root = shutil.copytree(template.root, folder / template.root.name)

    def student(self, user, action, name="own", course=""):
        home, config = self.home / user, Config()
        home.mkdir(exist_ok=True)
        connect(config, self.exchange, course)
        config.Exchange.cache = str(home / "cache")
        self.monkeypatch.setenv("JUPYTERHUB_USER", user)
        with contextlib.chdir(home):
            directory = CourseDirectory(config=config, assignment_id=name)
            make = getattr(ExchangeFactory(config=config), action)
            make(coursedir=directory, authenticator=Authenticator()).start()
        return home / name

    def submit(self, user, notebook, file="own.ipynb"):
        before = set(self.folder.glob("inbound/*"))
        (self.home / user / "own").mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, self.home / user / "own" / file)
        self.student(user, "Submit")
        (folder,) = set(self.folder.glob("inbound/*")) - before
        return folder

    def collected(self, id):
        return nbformat.read(Course(self.room.root).notebook("submitted", "own", id), 4)

    def formgrader(self):
        config = Config()
        connect(config, self.exchange)
        config.merge(Course(self.room.root).config)
        return NbGraderAPI(config=config)

    def accounts(self, **uids):
        self.monkeypatch.setattr(pwd, "getpwnam", lambda name: SimpleNamespace(pw_uid=uids[name]))


@pytest.fixture
def site(template, tmp_path, monkeypatch):
    site = Site(template, tmp_path, monkeypatch)
    site.accounts()
    site.room.run("release", "own")
    return site


@pytest.mark.parametrize("action", [hub.release, hub.collect, hub.release_feedback])
def test_a_missing_exchange_is_reported(site, action):
    shutil.rmtree(site.exchange)
    with pytest.raises(BookError, match=r"The exchange .* is missing"):
        action(Course(site.room.root), "own")
    with pytest.raises(ExchangeError, match="There is no exchange"):
        site.student("ann", "FetchAssignment")
    assert not site.exchange.exists()


@pytest.mark.parametrize("action", ["FetchAssignment", "Submit", "FetchFeedback"])
def test_a_user_without_a_handout_is_told_so(site, action):
    (site.home / "zed/own").mkdir(parents=True)
    with pytest.raises(ExchangeError, match="no handout of own for zed"):
        site.student("zed", action)


def test_a_student_may_log_in_under_any_of_their_ids(site):
    course = Course(site.room.root)
    course.students["ann"] = SimpleNamespace(id="ann", ids={"email": "A.Lee@uni.example"})
    hub.release(course, "own")
    fetched = site.student("a.lee@uni.example", "FetchAssignment") / "own.ipynb"
    assert fetched.read_bytes() == site.room.path("handouts", "ann").read_bytes()
    site.room.run("release", "own")
    with pytest.raises(ExchangeError, match="no handout"):
        site.student("a.lee@uni.example", "Submit")


def test_a_correction_is_announced_and_overwrites_no_work(site):
    fetched = site.student("ann", "FetchAssignment") / "own.ipynb"
    before, text = fetched.read_bytes(), site.room.root / "assignments/own.md"
    assert "Changed" not in site.room.run("release", "own")
    text.write_text(text.read_text("utf-8").replace("Why is it", "Why is this"), "utf-8")
    site.room.run("handout", "own")
    assert "fetch again: Bo, ann, cy." in site.room.run("release", "own")
    with pytest.raises(ExchangeError, match="already have a copy"):
        site.student("ann", "FetchAssignment")
    assert fetched.read_bytes() == before
    fetched.parent.rename(site.home / "ann/old")
    site.student("ann", "FetchAssignment")
    assert b"Why is this" in fetched.read_bytes()


def test_the_course_is_found_unless_a_student_has_the_assignment_in_two(site):
    shutil.copytree(site.folder, site.exchange / "autumn")
    (site.exchange / "autumn/personal/own/ann.ipynb").unlink()
    assert site.submit("ann", site.room.solved("ann")).is_relative_to(site.folder)
    with pytest.raises(ExchangeError, match="Choose one with --course"):
        site.student("bo", "FetchAssignment")
    assert site.student("bo", "FetchAssignment", course="autumn").is_dir()
    with pytest.raises(ExchangeError, match="No course has released"):
        site.student("bo", "FetchAssignment", "other")


def test_a_plain_nbgrader_assignment_goes_its_usual_way(site):
    (site.room.root / "release/plain").mkdir()
    nbformat.write(nbformat.v4.new_notebook(), site.room.root / "release/plain/sums.ipynb")
    assert site.formgrader().release_assignment("plain")["success"]
    assert (site.student("zed", "FetchAssignment", "plain") / "sums.ipynb").exists()
    site.student("zed", "Submit", "plain")
    assert site.formgrader().collect("plain")["success"]
    assert len(list(site.room.root.glob("submitted/*/plain/sums.ipynb"))) == 1


def test_only_a_students_own_account_may_read_their_handout(site):
    site.accounts(**{"ann": 5001, "jupyter-bo": 5002})
    mask = os.umask(0o077)
    try:
        shutil.rmtree(site.folder)
        printed = site.room.run("release", "own")
    finally:
        os.umask(mask)
    folder = site.folder / "personal/own"
    assert stat.S_IMODE(folder.stat().st_mode) == 0o711
    assert (folder / "cy.ipynb").stat().st_mode & stat.S_IROTH
    if "can read: 3." in printed:
        pytest.skip("this file system has no access lists")
    assert "can read: 1." in printed
    for user, uid in (("ann", 5001), ("bo", 5002)):
        packed = os.getxattr(folder / f"{user}.ipynb", "system.posix_acl_access")
        entries = list(struct.iter_unpack("<HHI", packed[4:]))
        assert [(rights, who) for tag, rights, who in entries if tag == 2] == [(4, uid)]
        assert [rights for tag, rights, _ in entries if tag in (4, 32)] == [0, 0]  # group, others


@as_root
def test_a_submission_belongs_to_the_account_that_sent_it(site):
    site.accounts(ann=5001, bo=5002)
    os.chown(site.submit("ann", site.room.solved("ann")), 5001, -1)
    os.chown(site.submit("ann", site.room.solved("Bo")), 5002, -1)
    os.chown(site.submit("ann", site.room.handout("ann")), 5003, -1)
    os.chown(site.submit("cy", site.room.solved("cy")), 5003, -1)  # as from a container
    printed = site.room.run("collect", "own")
    assert "Bo: submitted under the name ann" in printed
    assert "as ann is left out: the account that sent it is not on the roster" in printed
    assert all(site.collected(id) == site.room.solved(id) for id in STUDENTS)


@as_root
def test_another_lecturers_folder_is_left_alone(site):
    os.chown(site.folder, 5001, -1)
    with pytest.raises(BookError, match="Change course_id"):
        hub.release(Course(site.room.root), "own")


def test_odd_submissions_are_explained(site):
    site.submit("ann", site.room.solved("ann"))
    site.submit("ann", site.room.handout("ann"), "own-Copy1.ipynb")
    site.submit("bo", site.room.solved("Bo"), "final.ipynb")
    link = site.submit("cy", site.room.handout("cy")) / "own.ipynb"
    link.unlink()
    link.symlink_to(site.room.path("solutions", "cy"))
    (site.folder / "inbound/zed+own+soon").mkdir()
    printed = site.room.run("collect", "own")
    assert all(site.collected(id) == site.room.solved(id) for id in ("ann", "Bo"))
    assert "ann: also submitted, and left out: own-Copy1.ipynb." in printed
    assert "cy: the latest submission has no notebook." in printed and "Nothing from: cy" in printed
    assert "as zed is left out: that name is not on the roster" in printed


def test_feedback_is_of_the_work_that_was_graded(site):
    room = site.room

    def pages(user):
        return [p.parent.name for p in site.student(user, "FetchFeedback").glob("feedback/*/*")]

    site.submit("ann", flawed(room.solved("ann")))
    room.run("collect", "own")
    room.grade()
    room.run("export")
    room.run("collect", "own", room.send("from ann.ipynb", room.solved("ann")))
    assert "then release again: ann." in room.run("release", "own", "--feedback")
    room.grade()
    assert "then release again: ann." in room.run("release", "own", "--feedback")
    assert pages("ann") == []
    room.run("export")
    site.submit("ann", room.handout("ann"))  # after the last collection
    assert "can read the page: ann." in room.run("release", "own", "--feedback")
    assert pages("ann") == [ELSEWHERE] and pages("bo") == []


def test_feedback_reaches_a_student_who_never_had_a_handout_on_the_hub(site):
    shutil.rmtree(site.folder)
    with pytest.raises(BookError, match="run tslit course release own"):
        hub.collect(Course(site.room.root), "own")
    site.room.run("collect", "own", site.room.send("mail.ipynb", site.room.solved("cy")))
    site.room.grade()
    site.room.run("export")
    site.room.run("release", "own", "--feedback")
    page = site.student("cy", "FetchFeedback") / "feedback" / ELSEWHERE / "own.html"
    assert page.read_text("utf-8") == site.room.feedback("cy")


@pytest.mark.filterwarnings("ignore:Passing unrecognized arguments")  # a misspelling in nbgrader
def test_the_formgraders_buttons_do_the_same(site):
    buttons = site.formgrader()
    assert buttons.get_released_assignments() == {"own"}
    assert buttons.unrelease("own")["success"]
    with pytest.raises(ExchangeError, match="not found"):
        site.student("ann", "FetchAssignment")
    assert "for 3 of 3 students" in buttons.release_assignment("own")["log"]
    site.submit("ann", site.room.solved("ann"))
    site.submit("bo", site.room.solved("Bo"))
    assert "New or changed notebooks: 2." in buttons.collect("own")["log"]
    site.room.grade()
    site.room.run("export")
    assert buttons.release_feedback("own", "Bo")["success"]
    (page,) = (site.folder / "feedback").iterdir()
    assert page.read_text("utf-8") == site.room.feedback("Bo")
