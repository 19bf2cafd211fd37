"""Read the source code of a model, without running it, to learn what the model does.

The rest of the project asks only ModelFacts, in facts.py. The other files work out its answers:

- syntax_trees.py finds each function of the model, and its syntax tree.
- model_source.py finds the functions that run during a day, and what they read and set.
- setting_use.py follows one setting, such as P_Visit, through those functions.
"""
