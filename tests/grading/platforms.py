"""Rosters in each platform's layout, and the rules by which each imports grades and feedback.

The rules for Canvas and Moodle follow their source: gradebook_importer.rb, abstract_assignment.rb,
importgradeslib.php and importziplib.php. Those for the others follow guides to them. They share no
code with tslit's. Each returns the grades by the id that the platform goes by.
"""

import csv
import io
import re

ROSTERS = {
    "canvas": """\
Student,ID,SIS User ID,SIS Login ID,Section,Essay 1 (88),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,5.00,(read only)
"Holm, Ida",310,S7001,iholm,A,,
"O'Hara, Łukasz",311,S7002,l_ohara,A,,
"Student, Test",399,,9b1d0c7e55aa43f1b2c3d4e5f60718293a4b5c6d,A,,
""",
    "canvas with split names": """\
LastName,FirstName,ID,SIS Login ID,Integration ID,Section
    Points Possible,,,,,
Holm,Ida,310,iholm,,A
O'Hara,Łukasz,311,l_ohara,,A
Teststudent,,399,9b1d0c7e55aa43f1b2c3d4e5f60718293a4b5c6d,,A
""",
    "moodle": """\
First name,Last name,ID number,Institution,Email address,Last downloaded from this course
Ida,Holm,,,iholm@uni.example,1790000000
Łukasz,O'Hara,,,l.o'hara+ts@uni.example,1790000000
""",
    "moodle worksheet": """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade
Participant 41,Ida Holm,iholm@uni.example,No submission,,5.00
Participant 42,Łukasz O'Hara,l.o'hara+ts@uni.example,No submission,,5.00
""",
    "moodle in German": """\
ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Zuletzt geändert (Abgabe),\
Zuletzt geändert (Bewertung)
Teilnehmer/in41,Ida Holm,iholm@uni.example,Keine Abgabe,,-,-
Teilnehmer/in42,Łukasz O'Hara,l.o'hara+ts@uni.example,Keine Abgabe,,-,-
""",
    "blackboard": """\
"Last Name","First Name","Username","Student ID","Last Access","Essay 1 [Total Pts: 5 Score] |88"
"Holm","Ida","iholm","7001","2026-10-01 10:00:00",""
"O'Hara","Łukasz","l_ohara","7002","2026-10-01 10:00:00",""
"Teach_PreviewUser","T","teach_previewuser","","2026-10-01 10:00:00",""
""",
    "blackboard in French": """\
"Nom","Prénom","Nom d'utilisateur","Code Étudiant","Dernier accès"
"Holm","Ida","iholm","",""
"O'Hara","Łukasz","l_ohara","",""
""",
    "brightspace": """\
OrgDefinedId,Username,Last Name,First Name,Email,Essay 1 Points Grade <Numeric MaxPoints:5>,\
End-of-Line Indicator
#7001,#iholm,Holm,Ida,iholm@uni.example,,#
#7002,#l_ohara,O'Hara,Łukasz,lo@uni.example,,#
""",
}
# The paths of Ida's and Łukasz's files in a download of all submissions.
PATHS = {
    "canvas": ("holmida_310_9001_{}", "oharałukasz_LATE_311_9002_{}"),
    "moodle": ("Ida Holm_41_assignsubmission_file/{}", "Łukasz OHara_42_assignsubmission_file_{}"),
    "blackboard": (
        "Essay_1_iholm_attempt_2026-11-02-10-00-00_{}",
        "Essay_1_l_ohara_attempt_2026-11-03-00-30-00_{}",
    ),
    "brightspace": (
        "7002-8812 - Ida Holm - Nov 2, 2026 1000 AM/{}",
        "7001-8812 - O'Hara Łukasz- 3 November, 2026 1230 AM - {}",
    ),
}


def _rows(content, encoding="utf-8-sig"):
    rows = list(csv.reader(io.StringIO(content.decode(encoding), newline="")))
    assert len({len(row) for row in rows}) == 1
    return rows


def canvas(content):
    header, points, *rows = _rows(content, "utf-8")
    assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert "Points Possible" in points[0] and float(points[5]) > 0
    assert not re.search("(Current|Final) (Score|Points|Grade)", header[5])
    return {row[1]: float(row[5]) for row in rows}


def moodle(content):
    header, *rows = _rows(content)
    if "Email address" in header and "Identifier" not in header:
        return {row[header.index("Email address")]: float(row[-1]) for row in rows}
    words = ["Identifier", "Grade", "Last modified (grade)", "Participant "]
    if header[0] == "ID":
        words = ["ID", "Bewertung", "Zuletzt geändert (Bewertung)", "Teilnehmer/in"]
    who, grade, _ = map(header.index, words[:3])
    return {row[who][len(words[3]) :]: float(row[grade]) for row in rows}


def blackboard(content):
    assert content.startswith(b'\xef\xbb\xbf"')
    header, *rows = _rows(content)
    assert header[2] in ("Username", "Nom d'utilisateur")
    return {row[2]: float(row[-1]) for row in rows}


def brightspace(content):
    header, *rows = _rows(content)
    assert header[:2] == ["OrgDefinedId", "Username"] and " Points Grade" in header[2]
    assert header[3:] == ["End-of-Line Indicator"] and all(row[3] == "#" for row in rows)
    return {row[1].removeprefix("#"): float(row[2]) for row in rows}


def feedback_key(platform, path):
    """What the platform reads from the name of a file of feedback."""
    if platform == "canvas":
        return tuple(piece for piece in path.split("_") if piece.isdigit())[:2]
    if platform == "moodle":
        _, number, kind, plugin, _ = path.split("_", 4)
        assert (kind, plugin) == ("assignsubmission", "file")
        return (number,)
    return re.fullmatch(r"(\d+)-(\d+) - [^/]+/[^/]+", path).groups()
