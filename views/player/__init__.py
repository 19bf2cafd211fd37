"""Playing, rewinding and what-ifs, for any front end. Nothing here uses a toolkit or waits."""
