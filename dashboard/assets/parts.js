// The links in grids. See dashboard/components/grids.py.

// A cell's link is Dash's own, so that following it does not reload the page.
(window.dashAgGridComponentFunctions ??= {}).Link = ({ value, data }) =>
  React.createElement(dash_core_components.Link, { href: data.href }, value);

// A grid gives the keyboard's focus to a cell, and not to the link inside it.
addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches(".ag-cell")) target.querySelector("a")?.click();
});
