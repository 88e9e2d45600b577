import csv
import re

import pytest

from tests.grading.platforms import ROSTERS
from tslit.grading.roster import Student, read_roster, read_with_layout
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


@pytest.mark.parametrize("name", ROSTERS)
@pytest.mark.parametrize("separator", ",;\t")
def test_a_platforms_roster_works_as_exported(tmp_path, name, separator):
    rows = list(csv.reader(ROSTERS[name].splitlines()))
    with (tmp_path / "r.csv").open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    students, layout = read_with_layout(tmp_path / "r.csv", None)
    assert [(s.first, s.last) for s in students] == [("Ida", "Holm"), ("Łukasz", "O'Hara")]
    assert layout.platform == name.split()[0]
    ids = {cell.lstrip("#") for row in rows for cell in row if re.search("iholm|7001|^310$", cell)}
    assert set(students[0].ids.values()) == ids and students[0].id in ids


@pytest.mark.parametrize(
    "header",
    [
        "Vorname,Nachname,ID-Nummer,E-Mail-Adresse",
        "Vorname,Name,Matrikelnummer,E-Mail",
        "Prénom,Nom,Numéro d’identification,Adresse de courriel",
        "Nombre,Apellido(s),Número de ID,Dirección de correo",
        "Nome,Cognome,Codice identificativo,Indirizzo email",
        "Nome,Apelido,Número de identificação,Endereço de e-mail",
        "Voornaam,Achternaam,Nummer (ID),E-mailadres",
        "Förnamn,Efternamn,ID-nummer,E-postadress",
        "Fornavn,Etternavn,ID-nummer,E-postadresse",
        "Etunimi,Sukunimi,Tunnistenumero,Sähköpostiosoite",
        "Imię,Nazwisko,Numer ID,E-mail",
    ],
)
def test_headings_in_other_languages(read, header):
    first, second = read(f"{header}\nIda,af Holm,7001,i+ts@uni.example\nBo,Li,,o'li@uni.example\n")
    assert first == Student("i+ts@uni.example", "Ida", "af Holm") and "7001" in first.known_as
    assert second == Student("o'li@uni.example", "Bo", "Li")


def test_excel_in_poland_keeps_its_letters(read):
    content = "Imię;Nazwisko;Numer indeksu\nŁucja;Żak;12345\n".encode("cp1250")
    assert read(content) == [Student("12345", "Łucja", "Żak")]


def test_each_student_gets_the_best_id_that_they_have(read):
    students = read("Student ID,Username,Email\n7,,none\n,bo,none\n")
    assert [(s.id, s.known_as) for s in students] == [("7", {"7"}), ("bo", {"bo"})]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ('id,name\nann,"Ann Lee\nbo,Bo Ray\ncy,Cy Young\n', 2),
        ('id,name\n\nann,Ann\nbo,"Bo Ray\ncy,"Cy Young"\n', 4),
        ('id,name\nann,"Ann Lee\nbo,Bo Ray"\ncy,Cy\n', 2),
        ('id;name;note\nann;"Ann\nLee";x\nbo;Bo;"late', 4),
        ('"Last Name","First Name","Username"\n"Holm,"Ida","iholm"\n', 2),
        ('"id,name\nann,Ann\n', 1),
    ],
)
def test_an_unclosed_quote_is_refused_by_its_line(read, content, line):
    with pytest.raises(BookError, match=f"line {line}: a quote"):
        read(content)


def test_quotes_in_a_name_are_no_fault(read):
    students = read('id,name\nann,Ann "Nan" Lee\nbo,"Bo ""B"" Ray" \n')
    assert [student.name for student in students] == ['Ann "Nan" Lee', 'Bo "B" Ray']


def test_a_blind_worksheet_is_refused(read):
    with pytest.raises(BookError, match="marking is blind"):
        read("Identifier,Status,Grade\nParticipant 5,No submission,\n")


def test_a_name_within_a_name_and_an_id_that_names_no_file(read):
    students = read("Prénom,Nom,Code Étudiant,Login\nMartin,Martinez,12/345,mm\nLi,Li,7,li\n")
    assert students == [Student("mm", "Martin", "Martinez"), Student("li", "Li", "Li")]


def test_a_comment_may_run_over_lines(read):
    assert len(read('id,name,note\nann,Ann,"Good.\nBut a, b, and c."\nbo,Bo,\n')) == 2
