"""Play, rewind and compare runs, for any front end. Nothing here uses a GUI toolkit or waits.

A front end passes on the user's requests, and draws what the player reports. A controller asks
Player.poll what is due, and then builds or steps the world. With Tk, the controller is the day
loop of contagion.py. Tk's callbacks only queue keys and clicks, so a breakpoint has a short stack.
A front end with a timer, such as the page, calls Session.tick and draws the plain data of
view_data.

A what-if is a new run from the same seed. A world offers levers(), and turns their moves into
settings with as_settings(moves). Its setting_sliders() change a setting from step 0. The new run
is replayed unseen up to the chosen day, and the first run is then stepped beside it. If the past
comes out differently, the player says so and shows no comparison.
"""
