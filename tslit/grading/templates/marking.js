// Settings for MathJax, which typesets what students wrote in the lecturer's browser.
window.MathJax = {
  tex: {
    // The whole list, without those that make links, set styles or load code.
    packages: [
      "base", "ams", "boldsymbol", "cancel", "cases", "mathtools", "newcommand", "noerrors",
      "noundefined", "textmacros",
    ],
    inlineMath: [["$", "$"], ["\\(", "\\)"]],
  },
  options: {enableMenu: false},
  startup: {
    elements: [".panel-default > .panel-body"], // the notebook, and not the student's name
    ready() {
      MathJax.startup.defaultReady();
      // \mmlToken can set these without any package.
      const unsafe = ["href", "style", "class", "id", "fontfamily", "color", "background"];
      MathJax.startup.input[0].postFilters.add(({data}) =>
        data.root.walkTree(node => {
          for (const name of [...unsafe, "mathcolor", "mathbackground"]) {
            delete node.attributes?.getAllAttributes()[name];
          }
        }),
      );
      // The formgrader waits for MathJax 2 to finish before it moves to the first mark.
      const Interest = listener => MathJax.startup.promise.then(() => listener("End"));
      MathJax.Hub = {Startup: {signal: {Interest}}};
    },
  },
};
