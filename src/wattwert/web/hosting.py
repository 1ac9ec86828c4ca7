"""What the operator of a public calculator has set. Without a public URL, it serves only its own machine."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request


@dataclass(frozen=True)
class Hosting:
    public_url: str | None = None  # ends in a slash
    imprint_url: str | None = None
    privacy_url: str | None = None
    embedders: tuple[str, ...] = ()  # the origins that may show the calculator in a frame
    takes_registers: bool = True

    @property
    def is_public(self) -> bool:
        return self.public_url is not None

    @property
    def base(self) -> str:
        """The path of the start page as visitors see it: `/`, or a sub-path such as `/rechner/`."""
        return urlsplit(self.public_url or "/").path


async def hosting_of(request: Request) -> Hosting:
    found: Hosting = getattr(request.app.state, "hosting", Hosting())
    return found


Hosted = Annotated[Hosting, Depends(hosting_of)]
