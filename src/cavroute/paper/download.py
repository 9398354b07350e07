"""The one file that the study ever fetches, and only when asked."""

import hashlib
import http.client
import urllib.request
from pathlib import Path

from cavroute.base.errors import InputError
from cavroute.base.files import whole_file

LARGEST = 100_000_000  # bytes; the road file has under a million
TIMEOUT = 60  # seconds


def download(url: str, sha256: str, path: Path) -> None:
    """Save `url` as `path`, if it is the file that was expected."""
    advice = f"Get the file by other means and save it as {path}, or set england.network."
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT) as response:
            content = response.read(LARGEST)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"cannot download {url}: {error}. {advice}") from None
    if (found := hashlib.sha256(content).hexdigest()) != sha256:
        raise InputError(f"{url} has SHA-256 {found}, not {sha256}. {advice}")
    with whole_file(path) as draft:
        draft.write_bytes(content)
