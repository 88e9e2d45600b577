import pytest

from tslit.grading.roster import Student, read_roster
from tslit.publish.errors import BookError

CLASS = [Student("007", "Åsa", "Öberg"), Student("b.li@uni.example", "Bo Wen", "Li")]
PLAIN = "id,name\n007,Åsa Öberg\nb.li@uni.example,Bo Wen Li\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "roster.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_roster(path, **options)[0]

    return read


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";").encode("cp1252"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        "sep=;\n" + PLAIN.replace(",", ";") + ";\n\n",
        "Time series, spring,\n,\n" + PLAIN,
        PLAIN.replace("007", '="007"'),
        PLAIN.replace("007", "'007"),
        PLAIN.replace("007", "\N{NO-BREAK SPACE}007 ").replace("Å", "A\N{COMBINING RING ABOVE}"),
        PLAIN + "007,Åsa Öberg\n",
        "Name;Student ID;\nÖberg, Åsa;007;\nLi, Bo Wen;b.li@uni.example\n",
        'First name,Surname,ID number,Email address\nÅsa,Öberg,007,a@x\n"Bo\nWen",Li,'
        "b.li@uni.example,b@x\n",
        'Student,ID,SIS Login ID\n    Points Possible,,\n"Öberg, Åsa",1,007\n'
        '"Li, Bo Wen",2,b.li@uni.example\n',
    ],
)
def test_rosters_as_spreadsheets_save_them(read, content):
    assert read(content) == CLASS


def test_the_id_column_can_be_named_and_names_left_out(read):
    assert read("Personnr,id\n12,a\n", id_column="personnr") == [Student("12")]


@pytest.mark.parametrize(
    "id", ["../up", "..", ".", "/etc", "a/b", "a\\b", "C:x", "a*", "[a]", "a b", "-a", "a.", "NUL"]
)
def test_an_id_cannot_leave_its_folder(read, id):
    with pytest.raises(BookError, match=r"row 3: .* cannot be an id"):
        read(f"id,name\nfine,A\n{id},B\n")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "Add a header row"),
        ("007,Åsa\n", "--id-column"),
        ("id,name\n", "no students"),
        ("id,name\n,Åsa\n", "row 2: there is no id"),
        ("id,name\nann,A\nANN,B\n", "row 3: the id ANN belongs to an earlier row"),
        ("id\n1.99901E+11\n", "spreadsheet has rounded"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_doubtful_roster_is_refused_with_the_cause(read, content, complaint):
    with pytest.raises(BookError, match=complaint):
        read(content)
