"""Drawing that the window, saved pictures and the page share. None of it needs a display.

A picture takes one path. Listeners paint in a GridView, which painting.py sets up. Each evening
picture_record.py keeps what is there. dashboard.py lays that out with the legend and the charts, as
plain shapes, which the window draws with Tk and --png with Pillow.

On the grid, the listeners are CellViews, and cell_follower.py keeps each with whoever lives in its
cell. A world with no Individuals has one PictureView.
"""
