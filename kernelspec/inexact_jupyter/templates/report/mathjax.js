window.MathJax = {
  startup: { elements: [".math"] },
  tex: {
    inlineMath: [["$", "$"], ["\\(", "\\)"]],
    tags: "ams",
    // The first two fetch code; without the others a mistake is shown as one.
    packages: { "[-]": ["autoload", "require", "noerrors", "noundefined"] },
  },
  svg: { fontCache: "global", scale: 0.94 },
  // The menu can switch on parts of MathJax that are not in this file.
  options: { enableMenu: false },
};
