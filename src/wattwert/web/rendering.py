"""The calculator's own pages, in the visitor's language."""

from typing import Annotated, Any

from fastapi import Depends, Request
from jinja2 import ChoiceLoader, PackageLoader, pass_context
from jinja2.runtime import Context

from wattwert.language import ENGLISH, LANGUAGES, Message, translate
from wattwert.reports.page import environment
from wattwert.web.hosting import Hosting


def language(request: Request) -> str:
    """The one that `lang` names, or else the first of the browser's that we speak."""
    browser = [one.strip()[:2].lower() for one in request.headers.get("accept-language", "").split(",")]
    return next((one for one in (request.query_params.get("lang"), *browser) if one in LANGUAGES), ENGLISH)


Lang = Annotated[str, Depends(language)]


@pass_context
def _in_page_language(context: Context, value: object) -> object:
    return translate(value, context["lang"]) if isinstance(value, Message) else value


_templates = environment().overlay(
    loader=ChoiceLoader([PackageLoader("wattwert.web"), PackageLoader("wattwert.reports")]),
    finalize=_in_page_language,
)


def page(name: str, lang: str, hosting: Hosting | None = None, **content: Any) -> str:
    """In a template, `_` makes a `Message` as it does in Python, and each is translated as it is printed."""
    return _templates.get_template(name).render(
        content, lang=lang, hosting=hosting or Hosting(), _=lambda text, /, **values: Message(text, values)
    )
