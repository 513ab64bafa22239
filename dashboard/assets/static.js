// Draws a tree of plain components as one. See dashboard/components/static.py.
function toElement(part) {
  if (Array.isArray(part)) return React.createElement(React.Fragment, null, ...part.map(toElement));
  if (!part?.type) return part;
  const { children, ...props } = part.props;
  const type = part.namespace === "dash_html_components" ? part.type.toLowerCase() : window[part.namespace][part.type];
  return React.createElement(type, props, toElement(children));
}

window.phasewatch = { Static: ({ content }) => toElement(content) };
