"""What the operator of a public calculator has set. Without a public URL, it serves only its own machine."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self
from urllib.parse import urlsplit

from fastapi import Depends, Request

from wattwert.errors import InputError
from wattwert.language import _

USUAL_PORTS = {"http": 80, "https": 443}
HOST = r"(?:[a-z0-9_-]+\.)*[a-z0-9_-]+|\[[0-9a-f:.]+\]"
SUB_PATH = r"(?:/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?"
# With one of these as the sub-path, nobody could tell whether the proxy has stripped it.
OWN_PATHS = ("/api/", "/api/templates/", "/page/", "/static/", "/docs/", "/openapi.json/")


@dataclass(frozen=True)
class Hosting:
    public_url: str | None = None  # ends in a slash
    imprint_url: str | None = None
    privacy_url: str | None = None
    embedders: tuple[str, ...] = ()  # the origins that may show the calculator in a frame
    takes_registers: bool = True

    @classmethod
    def checked(
        cls,
        public_url: str,
        imprint_url: str | None = None,
        privacy_url: str | None = None,
        embedders: Sequence[str] = (),
        takes_registers: bool = False,
    ) -> Self:
        """From the options as they were typed.

        >>> Hosting.checked("https://Bürger.example:443/rechner").public_url
        'https://xn--brger-kva.example/rechner/'
        """
        return cls(
            _public_url(public_url),
            None if imprint_url is None else _link(imprint_url, "--imprint"),
            None if privacy_url is None else _link(privacy_url, "--privacy"),
            tuple(map(_embedder, embedders)),
            takes_registers,
        )

    @property
    def is_public(self) -> bool:
        return self.public_url is not None

    @property
    def base(self) -> str:
        """The path of the start page as visitors see it: `/`, or a sub-path such as `/rechner/`."""
        return urlsplit(self.public_url or "/").path

    @property
    def origin(self) -> str | None:
        return self.public_url and self.public_url.removesuffix(self.base)


def _origin(url: str) -> str | None:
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


def _refused(option: str, text: str, fix: str) -> InputError:
    return InputError(_("{option} {text!r} cannot be used. {fix}", option=option, text=text, fix=fix))


def _public_url(text: str) -> str:
    origin = _origin(text)
    if not origin or re.search("[?#]", text) or not re.fullmatch(SUB_PATH, path := urlsplit(text).path):
        fix = _(
            "Give the address that visitors open, such as https://example.org/rechner/. Its path may have letters without accents, digits and - _ . ~ only."
        )
        raise _refused("--public-url", text, fix)
    if (base := path.rstrip("/") + "/") in OWN_PATHS:
        fix = _("The calculator needs {path} itself. Choose another sub-path.", path=base)
        raise _refused("--public-url", text, fix)
    return origin + base


def _link(text: str, option: str) -> str:
    if not (_origin(text) or re.fullmatch(r"/(?!/)[^\s\\]*", text)):
        fix = _("Give the page's address, such as https://example.org/impressum or /impressum.")
        raise _refused(option, text, fix)
    return text


def _embedder(text: str) -> str:
    """A star in front stands for all subdomains."""
    site = text.replace("://*.", "://", 1)
    origin = _origin(site)
    if not origin or re.search("[?#]", site) or urlsplit(site).path not in ("", "/"):
        fix = _("Give one site without a path, such as https://example.org or https://*.example.org.")
        raise _refused("--embed-in", text, fix)
    return origin if site == text else origin.replace("://", "://*.")


async def hosting_of(request: Request) -> Hosting:
    found: Hosting = getattr(request.app.state, "hosting", Hosting())
    return found


Hosted = Annotated[Hosting, Depends(hosting_of)]
