"""Writes files so that a failure leaves the earlier ones as they were."""

import uuid
from pathlib import Path


def replace(path: Path, content: str | bytes) -> None:
    """Puts content at path in one step, making the directory if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
