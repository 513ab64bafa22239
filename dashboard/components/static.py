"""Content that no callback touches, as a single component.

Dash's work on each change of a page grows with the number of components, and a table has hundreds.
"""

from dash.development.base_component import Component


class Static(Component):
    """`content` holds text, HTML components and links, without ids. ``assets/static.js`` draws it."""

    _namespace = "phasewatch"
    _type = "Static"

    def __init__(self, content: Component) -> None:
        self._prop_names = self.available_properties = ["content"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(content=[content])
