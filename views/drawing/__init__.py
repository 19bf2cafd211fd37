"""Drawing that the window and saved pictures share. None of it needs a display.

dashboard.py lays everything out as plain shapes, which the window draws with Tk and --png with
Pillow. The cells are one image, since 10,000 canvas rectangles would cost more to redraw than a
day costs to simulate.
"""
