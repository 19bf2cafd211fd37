"""--handout: one zip with all that a student needs, and none of the answers.

archive gathers the files. manual chooses the pages, with their pictures and examples.
launch_files makes the debuggers' settings, and rehearsal tries the zip before it is given out.
"""
