"""The Python that runs inside the page, in a web worker. The page calls only entry.call."""
