"""The page on which written answers are marked: nbgrader's formgrader."""


def lab_arguments() -> list[str]:
    return ["--ip=127.0.0.1", "--LabApp.default_url=/formgrader/gradebook"]
