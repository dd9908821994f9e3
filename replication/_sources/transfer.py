"""One request, held to a time and a size, with each way of failing told apart."""

import base64
import gzip
import html
import http.client
import io
import re
import ssl
import time
import urllib.error
import urllib.request
import zlib
from contextlib import closing
from typing import IO
from urllib.parse import urlsplit

from replication._arguments import naming_flags
from replication._sources.addresses import Address
from replication._sources.remote import PassingError, Remote
from replication._text import shortened, text
from replication.errors import InputError

_GZIP = b"\x1f\x8b"
_LARGEST_ERROR = 100_000


class _Redirects(urllib.request.HTTPRedirectHandler):
    """Never leaves https, and gives the login to no other server."""

    def redirect_request(
        self,
        request: urllib.request.Request,
        reply: IO[bytes],
        code: int,
        message: str,
        headers: http.client.HTTPMessage,
        url: str,
    ) -> urllib.request.Request | None:
        # Else the library reads the redirection's body, whatever its size.
        reply.close()
        old, new = urlsplit(request.full_url), urlsplit(url)
        if new.scheme not in ("https", old.scheme):
            raise InputError("the server redirects to an address that is not https")
        following = super().redirect_request(request, reply, code, message, headers, url)
        login = request.get_header("Authorization")
        if following and login and (old.scheme, old.netloc) == (new.scheme, new.netloc):
            following.add_unredirected_header("Authorization", login)
        return following


def get(remote: Remote, address: Address, timeout: float) -> bytes:
    """The body of the reply.

    Raises:
        PassingError: If another attempt may succeed.
        InputError: If none will.
    """
    deadline = time.monotonic() + timeout
    opener = urllib.request.build_opener(_Redirects)
    try:
        with opener.open(_request(remote, address), timeout=timeout) as reply:
            return _body(reply, remote.max_bytes, deadline, remote.is_service)
    except urllib.error.HTTPError as error:
        with closing(error):
            # A plain address may hold a key, which its error page might repeat in any form.
            said = _explanation(error, address, deadline) if remote.is_service else ""
        raise _refusal(error, remote, said) from None
    except urllib.error.URLError as error:
        # The library wraps only what fails before the request is sent.
        if isinstance(error.reason, ssl.SSLError):
            cause = getattr(error.reason, "verify_message", None) or error.reason.reason
            raise InputError(f"the connection is not secure: {text(cause).rstrip('.')}") from None
        reason = text(error.reason) or "timed out"
        raise PassingError(f"cannot reach the server, are you offline? {reason}") from None
    except TimeoutError:
        raise PassingError(
            f"the server took the request, then stalled: timed out after {timeout:g} s. It may be "
            f"busy, or may hold back programs; {_how_to_wait()}"
        ) from None
    except InputError:
        raise
    except (http.client.InvalidURL, ValueError):
        # Their messages repeat the address.
        raise InputError("the server redirects to a malformed address") from None
    except http.client.IncompleteRead:
        raise PassingError("the reply was cut short") from None
    except (OSError, http.client.HTTPException):
        raise PassingError("the server took the request, then broke off") from None


def _how_to_wait() -> str:
    if naming_flags():
        return "`replication fetch --timeout` waits longer"
    return "`open_data.fetch` with a larger `timeout` waits longer"


def _request(remote: Remote, address: Address) -> urllib.request.Request:
    request = urllib.request.Request(address.url, headers={"Accept": remote.media_type})
    if remote.agent:
        request.add_header("User-Agent", remote.agent)
    if address.login:
        login = base64.b64encode(":".join(address.login).encode()).decode()
        request.add_unredirected_header("Authorization", f"Basic {login}")
    return request


def _body(
    reply: http.client.HTTPResponse | urllib.error.HTTPError,
    limit: int,
    deadline: float,
    is_text: bool,
) -> bytes:
    _check_size(reply.length or 0, limit)
    content = bytearray()
    # The socket's time-out alone would let a trickle of bytes go on for ever.
    while piece := reply.read1(1 << 16):
        content += piece
        _check_size(len(content), limit)
        if time.monotonic() > deadline:
            raise PassingError(f"the reply came too slowly, and timed out; {_how_to_wait()}")
    if reply.length:
        raise PassingError("the reply was cut short")
    # Eurostat packs large replies without saying so.
    is_packed = is_text and content.startswith(_GZIP)
    if not is_packed and reply.headers.get("Content-Encoding", "").lower() != "gzip":
        return bytes(content)
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise PassingError("the reply was cut short or garbled") from None
    _check_size(len(unpacked), limit)
    return unpacked


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the reply is over {limit / 1e6:g} MB")


def _explanation(error: urllib.error.HTTPError, address: Address, deadline: float) -> str:
    """The words of an error's body, unless it is a web page or not text."""
    try:
        body = _body(error, _LARGEST_ERROR, deadline, is_text=True).decode("utf-8-sig")
    except (PassingError, OSError, ValueError, http.client.HTTPException):
        return ""
    if re.search("(?i)<!doctype|<html|\0", body):
        return ""
    words = text(html.unescape(re.sub("<[^<>]*>", " ", body)))
    return shortened(address.scrubbed(words), 400)


def _refusal(error: urllib.error.HTTPError, remote: Remote, said: str) -> Exception:
    cause = f"the server answered {error.code}" + (f" ('{said}')" if said else "")
    if error.code == 429 and remote.quota:
        return InputError(f"{cause}: {remote.quota}")
    if error.code in (408, 429) or error.code >= 500:
        wait = error.headers.get("Retry-After", "")
        return PassingError(cause, float(wait) if wait.isdecimal() else 0.0)
    if error.code in (400, 404, 422):
        return InputError(f"{cause}, so check {remote.if_missing}")
    if error.code in (401, 403):
        return InputError(f"{cause}: it wants a valid login, or does not serve programs")
    if error.code == 413:
        return InputError(f"{cause}: that is too much at once, so ask for fewer series")
    return InputError(cause)
