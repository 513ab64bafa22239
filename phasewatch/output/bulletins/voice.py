"""Who speaks in a bulletin or a site."""

from base64 import b64encode
from dataclasses import dataclass

from markupsafe import Markup

LOGO_TYPES = {".svg": "svg+xml", ".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".webp": "webp"}


@dataclass(frozen=True)
class Voice:
    """Any of these may be empty. `logo` is a data address, and `comment` is the editor's Markdown."""

    title: str = ""
    publisher: str = ""
    logo: str = ""
    comment: str = ""

    @property
    def comment_html(self) -> Markup:
        """Tags stay text, and an image would be asked of another host. The page has its own main heading."""
        from markdown_it import MarkdownIt  # Few runs have a comment.

        parser = MarkdownIt("js-default").disable("image")
        tokens = parser.parse(self.comment)
        for token in tokens:
            if token.type in ("heading_open", "heading_close"):
                token.tag = "h2"
        return Markup(parser.renderer.render(tokens, parser.options, {}))


def data_address(image: bytes, suffix: str) -> str:
    return f"data:image/{LOGO_TYPES[suffix]};base64,{b64encode(image).decode()}"
