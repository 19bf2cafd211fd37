"""Wildlife: a disease among territorial mammals on a map, a week at a time."""
