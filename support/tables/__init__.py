"""Read tables as spreadsheets and websites save them.

Every reader finds its header with `rows`, reads a column's numbers with `numbers`, and leaves the
encoding to support.files.decoding. data_table reads a world's files. editable_csv changes some
cells of a teacher's sheet, and keeps every other byte.
"""
