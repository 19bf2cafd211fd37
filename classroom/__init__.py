"""Tools for a course: --check tests a model, --mark marks a class, --starter sets the task.

checker.py tries each rule of rules/ on a model. harness/ builds the small grids, records what
people do, and turns errors into findings. A teacher's own rules are read by rules_file.py, and
tried on a Scene by teachers_rules.py. marking/ runs the checker for each student, in a process with
limits. handout/ writes the students' zip, and page/ is the simulator for browsers.
"""

import support  # noqa: F401  # which keeps the released names working
