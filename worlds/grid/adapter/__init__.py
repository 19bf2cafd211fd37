"""The adapter that makes any Population, ours or a student's, into a world.

ObjectGrid is that world. Because of it, model.py needs no code for views. Its main parts are:

- ModelInfo knows the model's classes and functions, and what its states mean.
  Its `facts` are what the model's source code shows, such as which settings a day uses.
- CellTracker looks at every cell after each day, and finds who changed, came or left.
- IllnessLog keeps each illness and death by person.
- Audit checks each day that the figures add up, and has them counted again if they do not.
- MethodHooks wraps people's methods during a run, for contacts, measures and --check.
- ContactWatcher sees who met and infected whom, in a model that does not record that itself.
- Contacts decides which of those wrappers a run needs.
- ExtraCounts asks the Population for counts of its own, which become more columns.
- IllStates decides what the peak counts, if added states take the place of `symptomatic`.
- OwnAttributes finds and reads what a student has added to people, such as an age.
- run_notes.py gathers the warnings about the model, and the limits of its figures.
- ObjectResidents answers the questions of a person's card, and of the sliders.
- RunEvents tells the Population's listeners that the run has started, and that it has ended.

Each part is given the other parts that it needs. None of them knows the ObjectGrid.

model.py records infected_by and meetings itself, so it needs no wrappers, and a debugger shows
only its own code. It remembers the day's counts itself, because the adapter cannot know when a
count changes in the middle of a day. It shares its addresses, which saves about 5% of a day.
"""
