"""Real data: read the table that [Data] names, as people download it."""

from support.configuration.settings import Settings


def has_data(settings: Settings) -> bool:
    """Is there a [Data] section of our sort? A student may have one of their own by that name."""
    section = settings.sections.get("data")
    keys = section.entries if section else {}
    return any(key in ("file", "ever_infected") or key.startswith("total_") for key in keys)
