"""The English names of the months. Those of `calendar` depend on the computer's language."""

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def month_number(start: str) -> int:
    """The number of the month whose name begins with these lower-case letters, or else 0."""
    return next((n for n, name in enumerate(MONTHS, 1) if name.lower().startswith(start)), 0)
