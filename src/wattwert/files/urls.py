"""Addresses on the web, as the operator of a public calculator or an atlas types them."""

import re
from urllib.parse import urlsplit

from wattwert.errors import InputError
from wattwert.language import _

USUAL_PORTS = {"http": 80, "https": 443}
HOST = r"(?:[a-z0-9_-]+\.)*[a-z0-9_-]+|\[[0-9a-f:.]+\]"
ON_THIS_HOST = r"/(?!/)[^\s\\]*"
OWN_PAGE = re.compile(r"\w[\w-]*\.html?")


def origin_of(url: str) -> str | None:
    """Scheme, host and port as a browser writes them, if this is a plain address on the web."""
    try:
        parts = urlsplit(url)
        # Python's codec would spell ß as ss, which is another domain.
        labels = (parts.hostname or "").split(".")
        host = ".".join(one if one.isascii() else f"xn--{one.encode('punycode').decode()}" for one in labels)
        host, port = f"[{host}]" if ":" in host else host, parts.port
    except ValueError:
        return None
    is_plain = re.fullmatch(HOST, host) and "@" not in parts.netloc and not re.search(r"[\s\\]", url)
    if parts.scheme not in USUAL_PORTS or not is_plain or port == 0:
        return None
    return f"{parts.scheme}://{host}" + ("" if port in (None, USUAL_PORTS[parts.scheme]) else f":{port}")


def unusable(option: str, text: str, fix: str) -> InputError:
    return InputError(_("{option} {text!r} cannot be used. {fix}", option=option, text=text, fix=fix))


def legal_pages(
    imprint: str | None, privacy: str | None, in_a_folder: bool = False
) -> tuple[str | None, str | None]:
    """The two addresses, checked. A site `in_a_folder` may also name a page that lies beside its start page."""
    for option, text in (("--imprint", imprint), ("--privacy", privacy)):
        if text is None or (in_a_folder and OWN_PAGE.fullmatch(text)):
            continue
        if not (origin_of(text) or re.fullmatch(ON_THIS_HOST, text)):
            fix = _("Give the page's address, such as https://example.org/impressum or /impressum.")
            raise unusable(option, text, fix)
    return imprint, privacy
