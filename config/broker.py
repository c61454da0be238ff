"""The embedded broker: kombu's filesystem transport, made safe for concurrent processes."""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Routing stays in memory: the parent's routing files do not survive a kill in mid-write.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        """Write, then rename, so that no reader sees half a message."""
        path = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4().hex}.{queue}.msg")
        draft = path.with_suffix(".draft")
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.replace(path)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Take the oldest message. A damaged one is dropped: its job is still in the database."""
        for message in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            try:
                payload = message.read_bytes()
                # Only one of several readers succeeds in removing the file.
                message.unlink()
                return loads(payload)
            except (OSError, ValueError):
                continue
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
