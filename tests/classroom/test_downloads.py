"""Whose file is whose, in each site's download. Nobody is merged or dropped in silence."""

import random
import struct
import zipfile
import zlib
from pathlib import Path

import pytest
from downloads import WHOLE, folder_of, found, laid_out, moodle, zipped
from helpers import read_csv

from classroom.marking import download_names, file_selection, submissions, unpacking

AT = "attempt_2026-10-01-14-03-22"


@pytest.mark.parametrize(
    "names, students",
    [
        (["lab_1_1002_5002_model.py", "sec_1_1003_5003_model.py"], {"lab_1": "1002", "sec_1": "1003"}),
        (["lab_1_LATE_1002_5002_model.py", "lab_1_2_1003_5003_2_b.py"], {"lab_1": "1002", "lab_1_2": "1003"}),
        (["team_2026_1002_5002_model.py", "team_2026_1003_5003_model.py"], {"team_2026 (1002)": "1002", "team_2026 (1003)": "1003"}),
        (["doe_1001_5001_20261001_123456_a.py", "roe_1002_5002_a.py"], {"doe": "1001", "roe": "1002"}),
        (["anon_k8LmN_5004_model.py", "LATE_anon_K8lmn_5005_model.py", "anon_12345_5006_model.py"], {"anon_k8LmN": "k8LmN", "anon_K8lmn": "K8lmn", "anon_12345": "12345"}),
        (["Default group_assignsubmission_file/model.py", ".NET_7_assignsubmission_file_/model.py", "Lab_1_8_assignsubmission_file/a.py"], {"Default group": "", ".NET": "7", "Lab_1": "8"}),
        ([f"HW_3_{user}_{AT}{end}" for user in ("0012", "0013", "0014") for end in (".txt", "_model.py")], {"0012": "0012", "0013": "0013", "0014": "0014"}),
        ([f"HW_3_jo_doe_{AT}_model.py", "HW_3_al_Versuch_2026-10-01-09-00-00.txt"], {"jo_doe": "jo_doe", "al": "al"}),
        (["397063-2557369 - Jo Doe - Sep 24, 2024 926 PM/model.py", "397064-2557369 - Jo Doe - Sep 24, 2024 926 PM - a - b.py", "index.html"], {"Jo Doe (397063)": "397063", "Jo Doe (397064)": "397064"}),
        (["doe_1001_5001_model.py", "doe/model.py"], {"doe (1001)": "1001", "doe": ""}),
    ],
)  # fmt: skip
def test_each_sites_names(names, students):
    everyone, _ = found(dict.fromkeys(names, WHOLE))
    assert {each.student: each.id for each in everyone} == students


def test_a_blackboard_receipt_gives_the_name_and_the_whole_user():
    receipt = "Name: Jo Doe (jo_doe)\r\nAssignment: HW_3\r\n"
    (one,), _ = found({f"HW_3_jo_doe_{AT}.txt": receipt, f"HW_3_jo_doe_{AT}_model.py": WHOLE})
    assert (one.student, one.id) == ("Jo Doe", "jo_doe")


@pytest.mark.parametrize(
    "earlier, later",
    [
        (f"HW_3_12_{AT}_model.py", "HW_3_12_attempt_2026-10-02-09-00-00_mine.py"),
        ("1-2 - Jo - Sep 24, 2024 926 PM/model.py", "1-2 - Jo - Oct 1, 2024 100 AM/mine.py"),
        ("1-2 - Jo - Sep 24, 2024 1205 AM - model.py", "1-2 - Jo - Sep 24, 2024 110 AM - mine.py"),
        ("1-2 - Jo - Sep 24, 2024 1105 AM/model.py", "1-2 - Jo - Sep 24, 2024 101\u202fPM/mine.py"),
        ("1-2 - Jo - 9 September 2024 2126/model.py", "1-2 - Jo - 10 September 2024 0805/mine.py"),
    ],
)
def test_only_the_last_attempt_counts(earlier, later):
    work = laid_out({earlier: WHOLE + "x = 1", later: WHOLE})
    assert work.model == "mine.py" and "2 attempts" in work.notes[0] and not work.doubts


@pytest.mark.parametrize(
    "names, words",
    [
        (["1-2 - Jo - 9 août 2024 2126/model.py", "1-2 - Jo - 1 déc. 2024 0805/model.py"], "dates"),
        (["hw_3_77_model.py", "hw_3_78_model.py"], "taken as one student's"),
        (["team_2026_1002_5002_model.py"], "1002 was taken as the user id"),
    ],
)
def test_a_guess_is_reported(names, words):
    (one,), _ = found(dict.fromkeys(names, WHOLE))
    assert words in one.doubts[0]


@pytest.mark.parametrize(
    "names", [["model.py", "model(1).py"], ["a.zip", "a (1).zip", "a (2).zip"]]
)
def test_google_classrooms_names_identify_nobody(names):
    everyone, notes = found(dict.fromkeys(names, WHOLE))
    assert {each.student for each in everyone} == set(names) and "identify nobody" in notes[0]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_name_that_is_in_a_zip_twice_is_two_files():
    with zipfile.ZipFile("class.zip", "w") as archive:
        archive.writestr("model.py", "first")
        archive.writestr("model.py", "second")
    everyone, _ = submissions.find(Path("class.zip"), Path("scratch"), Path("out"))
    assert {each.uploads[0].path.read_text() for each in everyone} == {"first", "second"}


def made_up_download(rng):
    """The names of a class's files on one site, each with the id of its student."""
    words = ["lab", "sec", "doe", "HW", "1", "2", "03", "2026", "anon", "attempt", "Zoë"]
    files = ["model.py", "model-1.py", "2_model.py", "hw_3_1.py", "2026_10_a.ini", "a - b.zip"]
    site = rng.choice(["canvas", "anonymous", "moodle", "blackboard", "folders", "flat"])
    title = "_".join(rng.choices(words, k=rng.randint(1, 3)))
    first_id, upload = rng.choice([100, 1000, 4_000_000]), rng.choice([5000, 90_000_000])
    names = {}
    for number in rng.sample(range(first_id, first_id + 900), rng.randint(1, 12)):
        name = "_".join([rng.choice(words[:4]), *rng.choices(words, k=rng.randint(0, 2))])
        late, code = rng.choice(["", "LATE_"]), f"{number % 10_000:04}x"
        for file in rng.sample(files, rng.randint(1, 3)):
            upload += rng.randint(1, 20)
            day = rng.randint(10, 12)
            whole_name = {
                "canvas": f"{name}_{late}{number}_{upload}_{file}",
                "anonymous": f"{late}anon_{code}_{upload}_{file}",
                "moodle": f"{name}_{number}_assignsubmission_file_{file}",
                "blackboard": f"{title}_{number}_attempt_2026-10-{day}-14-03-22_{file}",
                "folders": f"{number}-77 - {name} - Sep {day}, 2024 926 PM",
                "flat": f"{number}-77 - {name} - Sep {day}, 2024 926 PM - {file}",
            }[site]
            names[Path(whole_name)] = code if site == "anonymous" else str(number)
    return names


def test_distinct_students_are_never_merged_and_no_file_is_dropped():
    for seed in range(500):
        ids = made_up_download(random.Random(seed))
        owners = download_names.owners(list(ids))
        assert owners.keys() == ids.keys(), seed
        students = {}
        for path, owner in owners.items():
            assert students.setdefault(owner.key, ids[path]) == ids[path], (seed, path)
            assert owner.id == ids[path] or owner.doubt, (seed, path)


def old_zip(names, encoding, extra=b""):
    """A zip whose names are in this encoding, with no flag that says so."""
    stand_ins = {
        f"{n}".ljust(len(name.encode(encoding)), "~"): name for n, name in enumerate(names)
    }
    with zipfile.ZipFile("old.zip", "w") as archive:
        for stand_in in stand_ins:
            (info := zipfile.ZipInfo(stand_in)).extra = extra
            archive.writestr(info, WHOLE)
    data = Path("old.zip").read_bytes()
    for stand_in, name in stand_ins.items():
        data = data.replace(stand_in.encode(), name.encode(encoding))
    Path("old.zip").write_bytes(data)
    return submissions.find(Path("old.zip"), Path("scratch"), Path("out"))


@pytest.mark.parametrize(
    "encoding, names",
    [
        ("cp437", ["José", "Müller"]),
        ("cp850", ["João", "Søren Ødegård"]),
        ("cp852", ["Dvořák", "Wałęsa"]),
        ("cp1252", ["José", "Müller"]),
        ("cp866", ["Иванов Пётр", "Ольга"]),
        ("cp932", ["山田 太郎", "能登さくら"]),
        ("gbk", ["张伟", "王芳"]),
        ("cp949", ["김민준", "이서연"]),
        ("utf-8", ["Zoë", "张伟"]),
    ],
)
def test_names_in_an_older_zip(encoding, names):
    everyone, notes = old_zip([f"{name}/model.py" for name in names], encoding)
    assert {each.student for each in everyone} == set(names)
    assert len(notes) == (encoding != "utf-8")  # a guess is reported


def test_a_zips_second_copy_of_a_name_needs_no_guess():
    field = struct.pack("<BL", 1, zlib.crc32("Łukasz.py".encode("cp852"))) + "Łukasz.py".encode()
    (one,), notes = old_zip(["Łukasz.py"], "cp852", struct.pack("<HH", 0x7075, len(field)) + field)
    assert one.student == "Łukasz" and not notes


def test_a_zip_that_python_cannot_unpack_is_left_to_the_teacher(command):
    data = bytearray(zipped({"ann/model.py": WHOLE}))
    data[data.index(b"PK\1\2") + 10] = 9  # Deflate64, which Windows uses for large files
    Path("class.zip").write_bytes(data)
    result = command("--mark", "class.zip", "--out", "out")
    assert result.code == 2 and "unpack it with another program" in result.err
    Path("class.zip").unlink()
    assert "a.zip has a password, or" in laid_out(moodle({"a.zip": bytes(data)})).doubts[0]


@pytest.mark.parametrize("as_zip", [True, False])
def test_a_huge_file_is_named_and_costs_nobody_else(monkeypatch, as_zip):
    monkeypatch.setattr(unpacking, "STUDENT_MEGABYTES", 1)
    monkeypatch.setattr(unpacking, "STUDENT_FILES", 5)
    monkeypatch.setattr(submissions, "_MOST_MEGABYTES", 2)
    huge = "0" * 3_000_000
    files = {"ann/days.csv": huge, "ann/model.py": WHOLE, "bob/model.py": WHOLE, "cy.zip": huge}
    files |= {"di/model.py": huge, "ed/model.py": WHOLE} | {f"ed/a/{n}": "" for n in range(5)}
    works = []
    for each in found(files, as_zip)[0]:
        Path(each.student, "run").mkdir(parents=True)
        folders = Path(each.student, "unpacked"), Path(each.student, "run")
        works.append(file_selection.select_files(each, *folders))
    assert [(work.model, "".join(work.doubts).partition(". The limit")[0]) for work in works] == [
        ("model.py", "Left out: days.csv"),
        ("model.py", ""),
        ("", "Left out: cy.zip"),
        ("", "Left out: model.py"),
        ("model.py", "Left out: 4"),
    ]


def test_a_folder_of_earlier_marks_is_not_a_student_and_can_be_replaced(command):
    earlier = {"marks.csv": "student,score,max_score\n", "marks.html": "", "feedback/ann.txt": ""}
    folder_of({"ann/a.pdf": "", "bob/a.pdf": ""} | {f"old/{k}": v for k, v in earlier.items()})
    assert "old was left out" in command("--mark", "class", "--out", "new").err
    assert "--overwrite" in command("--mark", "class", "--out", "class/old").err
    assert command("--mark", "class", "--out", "class/old", "--overwrite").code == 0
    assert [row["student"] for row in read_csv("class/old/marks.csv")] == ["ann", "bob"]


def text_of(work):
    return Path("work_folder", work.model).read_text()


def test_the_last_version_from_teams_counts():
    versions = {1: "# old", 2: "# older", 10: "# this"}
    files = {f"Ann/Week 1/Version {n}/model.py": WHOLE + end for n, end in versions.items()}
    work = laid_out({**files, "Ann/Week 1/Version 2/helper.py": ""})
    assert text_of(work).endswith("# this") and not work.doubts
    assert "Only the last one counts" in work.notes[0]
    assert not Path("work_folder/helper.py").exists()


def test_a_class_from_teams_has_a_row_for_each_student():
    names = [f"Submitted files/{name}/Week 1/Version 1/model.py" for name in ("Ann", "Bo")]
    everyone, _ = found(dict.fromkeys(names, WHOLE))
    assert [each.student for each in everyone] == ["Ann", "Bo"]


def test_canvas_adds_a_uuid_to_a_late_upload_and_a_real_number_stays():
    uuid = "3f2b8c1e-9a4d-4e6f-8b7a-123456789012"
    work = laid_out(
        {
            "doe_1001_5001_model-8.py": WHOLE,
            f"doe_1001_5002_model-{uuid}.py": WHOLE + "# this",
            "doe_1001_5003_cases.csv": "all",
            "doe_1001_5004_cases-19.csv": "19",
            "doe_1001_5005_beds.csv": "old",
            "doe_1001_5006_beds-1.csv": "new",
        }
    )
    assert work.model == "model.py" and text_of(work).endswith("# this")
    data = {file.name: file.read_text() for file in Path("work_folder").glob("*.csv")}
    assert data == {
        "cases.csv": "all",
        "cases-19.csv": "19",
        "beds.csv": "new",
        "beds-1.csv": "new",
    }


def test_brightspace_with_a_student_number():
    start = "111111-22222 - N0000001 - Jo Doe-Roe- "
    names = {"3 March 2026 926 PM": "# this", "3 March 2026 1026 AM": ""}
    files = {f"{start}{time} - model.py": WHOLE + end for time, end in names.items()}
    (only,), _ = found(files)
    assert (only.student, only.id) == ("Jo Doe-Roe", "111111")
    assert only.latest()[0].path.read_text().endswith("# this")
