"""Web addresses as they may be shown or stored: without passwords and tokens."""

import hashlib
import re

HIDDEN = "***"
# These parameters choose a part or a form of a file. Any other might be a key to it.
HARMLESS = frozenset({"accesstype", "dl", "download", "format", "gid", "output", "raw", "sheet", "$limit"})
_ADDRESS = re.compile(
    r"""://
    (?P<login>[^/?\#:\[]*:(?!\d*(?:[/?\#]|$)).*@  # A password may hold a slash that was not escaped.
      | [^/?\#]*@)?
    (?P<place>[^?#;\n]*)
    (?P<rest>.*)""",
    re.VERBOSE | re.DOTALL,
)
_FILE_NAME = re.compile(r"\.[a-z][a-z0-9]{1,6}(?![\w.-])", re.IGNORECASE)


def is_address(name: str) -> bool:
    return name.lower().startswith(("http://", "https://"))


def digest(url: str) -> str:
    """Stands for an address in a file that must not hold its password or token."""
    return hashlib.sha256(url.encode(errors="replace")).hexdigest()


def without_secrets(text: str) -> str:
    """Everything from the first "://" on counts as the address. Of its path, only a file's name is kept.

    >>> without_secrets("https://ann:pass@example.org/s/k3y/t.csv?format=csv&token=abc")
    'https://***@example.org/***/t.csv?format=csv&token=***'
    """
    return _ADDRESS.sub(_masked, text)


def _masked(address: re.Match[str]) -> str:
    login = address["login"] or ""
    if re.search("[?#;]", login):
        # The "@" may be in the query instead, so what follows it may be part of a token.
        return f"://{HIDDEN}"
    rest = re.sub(r"([?&;#])([^&;#]+)", _masked_parameter, address["rest"])
    return f"://{login and f'{HIDDEN}@'}{_host_and_file(address['place'])}{rest}"


def _host_and_file(place: str) -> str:
    """A shared link's key is one of its folders, or its last part if that is no file's name."""
    host, *parts = place.split("/")
    name = [parts.pop()] if parts and _FILE_NAME.search(parts[-1]) else []
    return "/".join([host, *[HIDDEN] * any(parts), *name]) if any(parts) or name else place


def _masked_parameter(parameter: re.Match[str]) -> str:
    mark, (name, equals, value) = parameter[1], parameter[2].partition("=")
    if name.lower() in HARMLESS:
        return parameter[0]
    # A token that stands alone may end in "=", as padding.
    return f"{mark}{name}{equals}{HIDDEN}" if value.strip("=") else f"{mark}{HIDDEN}"
