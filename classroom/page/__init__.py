"""The simulator as one HTML file: --web builds it, and `worker` runs inside it.

The file holds Pyodide, which is Python for browsers, our own Python, and the projects of the menu.
A project is a settings file with its model and its lesson. toolchain.py compiles the TypeScript of
frontend/ into the user's cache folder.

The page is a second front end of the player. Rules, numbers and sentences about a run are in
Python. TypeScript draws, and passes on what the user did, as JSON with the shapes of
frontend/src/types.ts. The screen is drawn from the one state in frontend/src/state.ts.

Python runs in web workers: one for the run on the screen, and others for Check and for many runs.
A worker has no threads, so Stop ends the whole worker. One that has run the user's code is never
used for another run. A content security policy forbids every network request.
"""
