"""What a roster's columns hold, and which platform wrote it, in the usual European languages."""

import re

from tslit.reading.words import plain

# From the most telling to the least. That order picks the ids that name a student's files.
IDS = {
    "number": """student id, student number, student no, code étudiant, numéro étudiant,
        numéro d'étudiant, id étudiant, studentnummer, studienummer, studierenden-id, studenten-id,
        teilnehmer-id, id de estudiante, id del estudiante, id de alumno, id studente, id do aluno,
        número de aluno, opiskelijanumero""",
    "login": "sis login id",
    "sis": "sis user id",
    "id": "id",
    "idnumber": """id number, matriculation number, id-nummer, matrikelnummer, nummer (id),
        numéro d'identification, número de id, codice identificativo, matricola,
        número de identificação, numer id, numer indeksu, numer albumu, tunnistenumero""",
    "username": """username, user id, login, anmeldename, benutzername, nom d'utilisateur,
        nombre de usuario, nome utente, nome de utilizador, nome do usuário, nome de usuário,
        identificação de usuário, gebruikersnaam, användarnamn, brugernavn, brukernavn,
        käyttäjätunnus, käyttäjänimi, nazwa użytkownika, uživatelské jméno""",
    "email": """email, email address, mail, e-mail-adresse, adresse de courriel, courriel,
        adresse e-mail, dirección de correo, correo electrónico, dirección de correo electrónico,
        correo, indirizzo email, endereço de e-mail, e-mailadres, e-post, e-postadress,
        e-postadresse, sähköposti, sähköpostiosoite, adres e-mail, e-mailová adresa""",
    "org": "org defined id",
}
OTHERS = {
    "first": """first name, given name, forename, first, vorname, prénom, voornaam, förnamn,
        fornavn, etunimi, imię, křestní jméno, primeiro nome""",
    "last": """last name, surname, family name, last, nachname, familienname, nom de famille,
        apellido, apellidos, cognome, apelido, sobrenome, achternaam, efternamn, efternavn,
        etternavn, sukunimi, nazwisko, příjmení""",
    # Beside a column of first or of last names, one of these holds the other part.
    "full": """name, full name, student name, student, vollständiger name, nom complet,
        nombre completo, nome completo, volledige naam, hela namnet, fullständigt namn, fulde navn,
        fullt navn, koko nimi, pełna nazwa, imię i nazwisko, celý název, celé jméno, nom, nombre,
        nome, naam, namn, navn, nimi, jméno""",
    "identifier": """identifier, identifiant, identificador, identificativo, identificatie,
        identifierare, identifikator, identyfikator, identifikátor, tunniste""",
    "grade": """grade, bewertung, note, calificación, valutazione, avaliação, nota, cijfer, betyg,
        karakter, arvosana, ocena, známka""",
    "maximum": """maximum grade, bestwertung, note maximale, calificación máxima,
        valutazione massima, nota máxima, maximaal cijfer, maximalt betyg, maksymalna ocena""",
    "status": "status, statut",
    "section": "section",
    "end": "end-of-line indicator",
    "access": """last access, availability, letzter zugriff, verfügbarkeit, dernier accès,
        disponibilité, último acceso, disponibilidad, disponibilidade, disponibilità,
        beschikbaarheid, tillgänglighet, tilgængelighed, tilgjengelighet""",
    "downloaded": "last downloaded from this course",
}
_PARTICIPANT = re.compile(
    r"(?:participante?|partecipante|teilnehmer(?: ?in)?|deelnemer|delta[gk](?:are|er)|uczestnik"
    r"|osallistuja|ucastnik) ?(\d+)"
)


def squeezed(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return plain(text).replace(" ", "")


def columns(header: list[str]) -> dict[str, int]:
    """Where each kind of column stands, with the ids first and in their order."""
    headings, found = list(map(squeezed, header)), {}
    for kind, words in (IDS | OTHERS).items():
        known = (word for word in map(squeezed, words.split(",")) if word in headings)
        if word := next(known, ""):
            found[kind] = headings.index(word)
    return found


def participant(text: str) -> str:
    """The number in Moodle's "Participant 771", or nothing."""
    match = _PARTICIPANT.fullmatch(plain(text))
    return match[1] if match else ""


def platform(header: list[str], rows: list[list[str]]) -> str:
    found = columns(header)
    order = sorted(found, key=found.__getitem__)
    student_and_section = "section" in found and "student" in map(squeezed, header)
    if "id" in found and (student_and_section or {"login", "sis"} & set(found)):
        return "canvas"
    if {"org", "end"} & set(found) or all(row[-1] == "#" for row in rows):
        return "brightspace"
    if "username" in found and (
        "access" in found
        or any(re.search(r"\|\d+$", heading) for heading in header)
        or order[1:4] == ["first", "username", "number"]
    ):
        return "blackboard"
    if "downloaded" in found or all(participant(row[0]) for row in rows):
        return "moodle"
    # Moodle's list of participants is like one made by hand, but for the headings of its ids.
    starts_with_names = order[:2] in (["first", "last"], ["full", "last"], ["first", "full"])
    if starts_with_names and "email" in found and not {"id", "number"} & set(found):
        is_short = squeezed(header[found["email"]]) in ("email", "mail", "epost")
        return "moodle" if "idnumber" in found or not is_short else ""
    return ""
