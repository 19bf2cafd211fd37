"""The adapter that makes any Population, ours or a student's, into a world.

ObjectGrid is that world. Because of it, model.py needs no code for views. Its main parts are:

- ModelInfo knows the model's classes and functions, and what its states mean.
- ModelSource answers questions from the model's text, such as which functions run in a day.
- CellTracker looks at every cell after each day, and finds who changed, came or left.
- IllnessLog keeps each illness and death by person.
- Audit checks each day that the figures add up, and has them counted again if they do not.
- MethodHooks wraps people's methods during a run, for contacts, measures and --check.
- ContactWatcher sees who met and infected whom, in a model that does not record that itself.

model.py records infected_by and meetings itself, so it needs no wrappers, and a debugger shows
only its own code. It remembers the day's counts itself, because the adapter cannot know when a
count changes in the middle of a day. It shares its addresses, which saves about 5% of a day.
"""
