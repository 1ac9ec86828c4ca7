"""What the operator of a public calculator has set. Without a public URL, it serves only its own machine."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self
from urllib.parse import urlsplit

from fastapi import Depends, Request

from wattwert.files.urls import legal_pages, origin_of, unusable
from wattwert.language import _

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
            *legal_pages(imprint_url, privacy_url),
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


def _public_url(text: str) -> str:
    origin = origin_of(text)
    if not origin or re.search("[?#]", text) or not re.fullmatch(SUB_PATH, path := urlsplit(text).path):
        fix = _(
            "Give the address that visitors open, such as https://example.org/rechner/. Its path may have letters without accents, digits and - _ . ~ only."
        )
        raise unusable("--public-url", text, fix)
    if (base := path.rstrip("/") + "/") in OWN_PATHS:
        fix = _("The calculator needs {path} itself. Choose another sub-path.", path=base)
        raise unusable("--public-url", text, fix)
    return origin + base


def _embedder(text: str) -> str:
    """A star in front stands for all subdomains."""
    site = text.replace("://*.", "://", 1)
    origin = origin_of(site)
    if not origin or re.search("[?#]", site) or urlsplit(site).path not in ("", "/"):
        fix = _("Give one site without a path, such as https://example.org or https://*.example.org.")
        raise unusable("--embed-in", text, fix)
    return origin if site == text else origin.replace("://", "://*.")


async def hosting_of(request: Request) -> Hosting:
    found: Hosting = getattr(request.app.state, "hosting", Hosting())
    return found


Hosted = Annotated[Hosting, Depends(hosting_of)]
