"""Keeps compiled templates on disk, as compiling them takes a tenth of a short run."""

import hashlib
from contextlib import suppress
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket
from platformdirs import user_cache_path

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class TemplateCache(jinja2.BytecodeCache):
    """A file for each template. One that is damaged or cannot be written is compiled again.

    Jinja notices a changed template or Python, but not changed `settings` or its own version.
    """

    def __init__(self, settings: str) -> None:
        self._made_by = (jinja2.__version__ + settings).encode()

    def load_bytecode(self, bucket: Bucket) -> None:
        """Fill the bucket from its file, if that is whole and was made in the same way."""
        with suppress(OSError):
            content = _path(bucket).read_bytes()
            if content[:_CHECKSUM_BYTES] == self._checksum(code := content[_CHECKSUM_BYTES:]):
                bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        """Store the bucket. Should two runs write at once, the checksum shows the damage."""
        code, path = bucket.bytecode_to_string(), _path(bucket)
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self._checksum(code) + code)

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(self._made_by + code).digest()


def _path(bucket: Bucket) -> Path:
    return user_cache_path("bet-routing") / "templates" / f"{bucket.key}.bin"
