"""What the library says while it works. It all goes to the `eelpath` logger."""

import logging

log = logging.getLogger("eelpath")


def report_progress(stage: str, fraction: float) -> None:
    """Say how far a long stage has come. The command line draws records that carry `fraction`."""
    log.debug(stage, extra={"fraction": min(fraction, 1.0)})
