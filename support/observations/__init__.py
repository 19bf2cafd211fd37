"""Real data: read the table that [Data] names, as people download it."""

from support.configuration.settings import Settings


def has_data(settings: Settings) -> bool:
    """Does [Data] describe real data? A student may use a section of that name for other keys."""
    section = settings.sections.get("data")
    keys = section.entries if section else {}
    return any(key in ("file", "ever_infected") or key.startswith("total_") for key in keys)
