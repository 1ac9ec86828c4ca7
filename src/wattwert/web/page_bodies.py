"""Read what a page sends. Every input is in the body, since proxies log addresses.

The body is JSON. If files were chosen, their bytes come first, and `file_bytes` in the query says how many those are.
"""

from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.web import limits

UNEXPECTED = _("The page sent something unexpected. Load it again.")


def _checked_texts(sent: Any) -> dict[str, str]:
    if not (isinstance(sent, dict) and all(isinstance(text, str) for text in sent.values())):
        raise InputError(UNEXPECTED)
    return sent


async def texts(request: Request) -> dict[str, str]:
    return _checked_texts(await limits.json_body(request))


async def _inputs(request: Request, file_bytes: int) -> dict[str, Any]:
    """The `project`, unless it is the kind's own, and the texts that were `typed` since, by key, the latest last.

    The `names` and `sizes` are those of the files in the `content`. `with_file` also holds for a file that a link lacks.
    """
    content = await limits.body(request, file_bytes + limits.PROJECT_BYTES)
    sent = limits.as_json(content[file_bytes:])
    try:
        files = sent.get("files", [])
        names, sizes = [str(one["name"]) for one in files], [int(one["size"]) for one in files]
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(UNEXPECTED) from None
    return {
        "project": sent.get("project"),
        "typed": _checked_texts(sent.get("typed", {})),
        "with_file": bool(files or sent.get("with_file")),
        "content": content[:file_bytes],
        "names": names,
        "sizes": sizes,
    }


async def _with_load_file(request: Request, file_bytes: int = 0) -> dict[str, Any]:
    if not 0 <= file_bytes <= limits.LOAD_BYTES:
        raise HTTPException(413, limits.LOAD_TOO_LARGE)
    sent = await _inputs(request, file_bytes)
    return sent | {"file": (sent["content"], sent["names"][0]) if sent["names"] else None}


async def _with_registers(request: Request, file_bytes: int = 0) -> dict[str, Any]:
    if not 0 <= file_bytes <= limits.UPLOAD_BYTES:
        raise limits.too_large()
    return await _inputs(request, file_bytes)


Sent = Annotated[dict[str, Any], Depends(_with_load_file)]
SentWithRegisters = Annotated[dict[str, Any], Depends(_with_registers)]
