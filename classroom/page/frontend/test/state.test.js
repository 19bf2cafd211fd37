// The state's changes, with no browser. tests/classroom/test_page_state.py runs this.
import assert from "node:assert/strict";
import test from "node:test";
import { zipSync } from "fflate";
import { withFiles } from "../src/hand_in/class_files";
import { classCsv } from "../src/hand_in/class_table";
import { asciiOf, handInText, readHandIn } from "../src/hand_in/format";
import { fromHandIn, toHandIn } from "../src/hand_in/lesson_work";
import { byPupil } from "../src/hand_in/pupils";
import {
  announcement,
  firstState,
  hasChangedSince,
  next,
  shownView,
  whyNoRows,
} from "../src/state";
import { withOpenedFiles } from "../src/work/opened_files";
import { broughtOver, versionName, versionOf } from "../src/work/versions";
import * as works from "../src/work/work";

const { Buffer, File } = globalThis;
const MASKS = { step: 5, lever: "Masks", value: 0.5 };
const LUCK = { summary: { heading: "", sentences: [], bands: [] }, progress: 0, isShown: true };

function project(parts = {}) {
  const files = { "a.ini": "[Grid]", "model.py": "ours", "a.md": "# A?" };
  const names = { id: "a", title: "A?", settings: "a.ini", model: "model.py", lesson: "a.md" };
  const day0 = { shown: 0 };
  return { ...names, group: "Lessons", files, seed: 1, moves: [], first_view: day0, ...parts };
}

function view(parts = {}) {
  const words = { what_ifs: [], outcome: "", csv_runs: ["run"] };
  return { seed: 1, moves: [], playing: false, replay_progress: null, ...words, ...parts };
}

const after = (state, ...events) => events.reduce(next, state);
const shows = (parts, id = 1) => ({ type: "view", id, view: view(parts) });
const edit = (files) => ({ type: "changed", parts: { files } });
const running = (parts) =>
  after(firstState(works.newWork(project())), { type: "run started", id: 1 }, shows(parts));

test("a view of an earlier run is dropped", () => {
  const state = after(running(), { type: "run started", id: 2 });
  assert.equal(next(state, shows({ seed: 9 })), state);
  assert.equal(next(state, shows({ seed: 9 }, 2)).work.changes.seed, 9);
});

test("another tab changes the files, but not this tab's seed and what-if", () => {
  const parts = { seed: 4, moves: [], answers: { Why: "So" } };
  const { changes } = next(running({ moves: [MASKS] }), { type: "changed in another tab", parts }).work; // prettier-ignore
  assert.deepEqual([changes.seed, changes.moves, changes.answers], [1, [MASKS], { Why: "So" }]);
});

test("playing changes no work, so there is nothing to store", () => {
  const state = running();
  assert.equal(next(state, shows({ playing: true })).work, state.work);
});

test("a tab that only plays does not store its run over another tab's what-if", () => {
  const plain = works.newWork(project()).changes;
  const kept = { ...plain, moves: [MASKS], what_ifs: ["Masks"], outcome: "Few" };
  const played = { ...plain, outcome: "Many" };
  assert.deepEqual(works.partsToKeep(kept, plain, played), {});
  assert.deepEqual(works.partsToKeep(plain, plain, played), { outcome: "Many" });
  assert.equal(works.partsToKeep(kept, played, plain).outcome, "");
  assert.deepEqual(works.partsToKeep(kept, plain, { ...plain, seed: 2 }).moves, []);
});

test("an error is no longer announced once the files have changed", () => {
  const state = next(running(), { type: "failed", id: 1, problem: { text: "No" }, isLive: false });
  assert.equal(announcement(next(state, edit({ "a.md": "# B?" }))).message, "No");
  assert.equal(announcement(next(state, edit({ "a.ini": "[Other]" }))).status, "Changed");
});

test("a new run keeps the what-if, and says if part of it no longer fits", () => {
  const state = after(running({ moves: [MASKS] }), { type: "run started", id: 2 });
  assert.deepEqual(state.run.project.moves, [MASKS]);
  assert.equal(next(state, shows({ moves: [MASKS] }, 2)).notice, "");
  assert.match(next(state, shows({}, 2)).notice, /left out/);
});

test("rows can be had only from a live run of the files and the moves as they are", () => {
  assert.equal(whyNoRows(running()), "");
  assert.equal(whyNoRows(after(running(), edit({ "a.md": "# B?" }))), "");
  assert.match(whyNoRows(after(running(), edit({ "model.py": "mine" }))), /files have changed/);
  assert.match(whyNoRows(running({ csv_runs: [] })), /not been played/);
  assert.match(whyNoRows(after(running(), { type: "stopped", id: 1 })), /no run/);
});

test("another lesson has none of the old picture, run or notice", () => {
  const mine = works.changed(works.newWork(project({ id: "b" })), { files: { "model.py": "x" } });
  const notices = [
    { type: "notice", text: "Old" },
    { type: "keeping", problem: "Full" },
  ];
  const state = after(running(), ...notices, { type: "opened", work: mine });
  assert.deepEqual([shownView(state), state.notice, state.keepingProblem], [null, "", "Full"]);
  assert.equal(announcement(state).status, "Waiting");
  assert.match(whyNoRows(state), /no run/);
});

test("a run that cannot start has no picture, and one that crashes later keeps its days", () => {
  const failed = (isLive) => ({ type: "failed", id: 1, problem: { text: "No" }, isLive });
  assert.equal(shownView(next(running(), failed(false))), null);
  assert.equal(shownView(next(running({ shown: 3 }), failed(true))).shown, 3);
  assert.equal(announcement(next(running(), failed(true))).message, "No");
});

test("the answer about luck goes when the what-if changes, and only then", () => {
  const state = next(running(), { type: "luck", luck: LUCK });
  assert.equal(next(state, shows({ shown: 7 })).luck, LUCK);
  assert.equal(next(state, shows({ moves: [MASKS] })).luck, null);
});

test("what happened is forgotten when it would no longer be true", () => {
  const state = running({ outcome: "Few" });
  const outcome = (event) => next(state, event).work.changes.outcome;
  assert.equal(outcome(shows({ shown: 2 })), "Few");
  assert.equal(outcome(edit({ "a.md": "# B?" })), "Few");
  assert.equal(outcome(edit({ "a.ini": "[Other]" })), "");
  assert.equal(outcome(shows({ seed: 2 })), "");
});

test("a file can be removed alone, unless the run needs it", () => {
  const { work } = withOpenedFiles(works.newWork(project({ group: "Yours" })), { "key.py": "" });
  assert.ok(works.canRemove(work, "key.py") && !works.canRemove(work, "a.ini"));
  const without = works.changed(work, works.withoutFile(work, "key.py"));
  assert.deepEqual(without.changes, works.newWork(project()).changes);
});

test("files that are opened together find their parts", () => {
  const open = (texts) => withOpenedFiles(works.newWork(project()), texts);
  const files = { "mine.py": "import model, rates", "rates.py": "", "model.py": "theirs" };
  for (const order of [files, Object.fromEntries(Object.entries(files).reverse())]) {
    const { model, lesson, title } = works.projectOf(open(order).work);
    assert.deepEqual([model, lesson, title], ["mine.py", null, "mine.py"]);
  }
  assert.equal(works.projectOf(open({ "model.py": "edited" }).work).lesson, "a.md");
  assert.match(open({ "b.md": "# B?" }).notes[0], /b.md is now the lesson/);
  assert.deepEqual(open({ "a.md": "# B?" }).notes, []);
  assert.match(open({ "cases.csv": "" }).notes[0], /\[Data\]/);
  assert.deepEqual(open({ "cases.csv": "", "a.ini": "File = data/cases.csv" }).notes, []);
});

test("work that is brought to a new version hides none of the teacher's changes", () => {
  const old = project();
  const fresh = project({ seed: 8, files: { ...old.files, "a.ini": "corrected" } });
  assert.notEqual(versionName(old), versionName(fresh));
  const files = { "a.ini": "my settings", "model.py": "my code" };
  const earlier = { ...works.newWork(old).changes, files, seed: 3, moves: [MASKS] };
  const { work, renamed } = broughtOver(earlier, versionOf(old), works.newWork(fresh));
  const now = works.projectOf(work);
  assert.deepEqual([now.seed, now.moves, renamed], [8, [MASKS], ["a_mine.ini"]]);
  const texts = ["a.ini", "a_mine.ini", "model.py"].map((name) => now.files[name]);
  assert.deepEqual(texts, ["corrected", "my settings", "my code"]);
});

test("what happened comes to a new version only if the run is the same", () => {
  const old = project();
  const run = { moves: [MASKS], what_ifs: ["Masks"], outcome: "Few" };
  const earlier = { ...works.newWork(old).changes, ...run, files: { "model.py": "mine" } };
  const outcome = (parts) =>
    broughtOver(earlier, versionOf(old), works.newWork(project(parts))).work.changes.outcome;
  assert.equal(outcome({ files: { ...old.files, "a.md": "# B?" } }), "Few");
  assert.equal(outcome({ files: { ...old.files, "a.ini": "corrected" } }), "");
  assert.equal(outcome({ files: { ...old.files, "model.py": "corrected" } }), "");
  assert.equal(outcome({ seed: 2 }), "");
});

function handIn(name, answer) {
  const written = { predictions: { "How?": "Well" }, answers: { "Why?": answer }, changed: [] };
  const work = works.savedWork(works.newWork(project()));
  const lesson = { title: "A?", version_name: "a", outcome: "", ...written, work };
  return { name, time: "2026-03-01 14:05", lessons: [lesson] };
}

test("a hand-in file opens after other programs have saved it again", async () => {
  const original = handIn("Zo\u00eb", "BEGIN CONTAGION WORK VERSION 1\n<b>\u4e2d</b>");
  const text = await handInText(original);
  const versions = [
    Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    Buffer.from(text, "latin1"),
    Buffer.from(`Hello\n${text.replace(/^/gm, "> ")}\nSent from my phone`),
    Buffer.from(text.replace(/^([A-Za-z0-9+/]{30})/gm, "$1=\r\n")),
    Buffer.from(`<p>${text.replaceAll("<", "&lt;").replaceAll("\n", "<br/>&nbsp;")}</p>`),
  ];
  for (const bytes of versions) assert.deepEqual(await readHandIn(asciiOf(bytes)), original);
  await assert.rejects(readHandIn(text.slice(0, -90)), /cut short/);
  await assert.rejects(readHandIn(text.replaceAll("VERSION 1", "VERSION 2")), /newer/);
});

test("a class keeps namesakes apart, names what it cannot read, and has a limit", async () => {
  const text = Buffer.from(await handInText(handIn("=Jo", '+1, "so"')));
  const zip = zipSync({
    "1/a.txt": text,
    "2/a.txt": text,
    "3/a.pdf": text,
    "__MACOSX/a.txt": text,
  });
  const files = [new File([zip], "class.zip"), new File(["no"], "b.txt")];
  const found = await withFiles(await withFiles({ pupils: [], unread: [] }, files), files);
  assert.deepEqual(found.unread.map(({ file }) => file).sort(), ["3/a.pdf", "b.txt"]);
  const row = (n) => `'=Jo,${n}/a.txt,2026-03-01 14:05,Well,"'+1, ""so""",,\n`;
  const header = "name,file,saved,How?,Why?,changed,what happened\n";
  assert.equal(classCsv(found.pupils), header + row(1) + row(2));

  const many = Array.from({ length: 501 }, (_, n) => new File([text], `${n}.txt`));
  const { pupils, unread } = await withFiles({ pupils: [], unread: [] }, many);
  assert.deepEqual([pupils.length, unread[0].why], [500, "The limit is 500 files."]);
});

test("a second hand-in and a second copy are one pupil, and a namesake is another", () => {
  const file = (name, moment, pupil_id, answer) => {
    return { ...handIn("Jo", answer), file: name, moment, pupil_id };
  };
  const first = file("a.txt", 1, "x", "First");
  first.lessons.push({ ...first.lessons[0], title: "B?" });
  const second = file("b.txt", 2, "x", "Second");
  const rows = byPupil([first, second, { ...second, file: "c.txt" }, file("d.txt", 0, "y", "No")]);
  const answers = rows.map(({ lessons }) => lessons.map((each) => each.answers["Why?"]));
  assert.deepEqual(answers, [["Second", "First"], ["No"]]);
  assert.match(rows[0].notes.join(), /same file again: c.txt.*older hand-in: a.txt.*the newest/);
  assert.match(rows[1].notes.join(), /an older one/);
});

test("a pupil is credited only with their own moves, and a file gives its work back whole", () => {
  const lesson = project({ moves: [MASKS] });
  const [own, linked] = [2, 9].map((step) => ({ step, lever: `At ${step}`, value: 1 }));
  const run = { moves: [MASKS, linked, own], what_ifs: ["Own", "Masks", "Sent"], linked: [linked] };
  const changes = { ...works.newWork(lesson).changes, ...run, answers: { Why: "So" } };
  const entry = {
    name: "a 1",
    id: "a",
    title: "A?",
    address: "/",
    lesson: versionOf(lesson),
    changes,
  };
  const handed = toHandIn(entry, "A? (earlier version)", { predict: [], write: ["Why"] });
  assert.deepEqual(handed.changed, ["Own", "Sent (from a link)"]);
  const plain = (value) => JSON.parse(JSON.stringify(value));
  assert.deepEqual(plain(fromHandIn(plain(handed), "/other")), entry);
});

test("two answers to one question are both brought over", () => {
  const blank = works.newWork(project());
  const earlier = { ...blank.changes, answers: { A: "Old", B: "Old", C: "Old" } };
  const into = works.changed(blank, { answers: { A: "New", B: "", C: "Old, and more" } });
  const { answers } = broughtOver(earlier, null, into).work.changes;
  assert.deepEqual(answers, { A: "Old\n\nNew", B: "Old", C: "Old, and more" });
});

test("an error is old once its file has changed, and the debugger closes then", () => {
  const failed = next(running(), { type: "failed", id: 1, problem: { text: "No" }, isLive: true });
  const isOld = (state) => hasChangedSince(state, state.output.project);
  assert.deepEqual([failed.results, isOld(failed)], ["output", false]);
  assert.ok(isOld(next(failed, edit({ "model.py": "mended" }))));
  assert.equal(next(failed, { type: "run started", id: 2 }).output.problem, null);
  const debugging = { type: "debugging", debugging: { day: 3 } };
  const open = after(running(), { type: "results", part: "debugger" }, debugging);
  assert.equal(open.debugging.day, 3);
  assert.equal(after(open, edit({ "model.py": "mine" }), debugging).debugging, null);
});
