// Whatever scrolls sideways (wide formulas, tables, code and outputs) can be reached by keyboard,
// and fades at its edge while there is more to see, since phones show no scroll bar.

function markEdge(box) {
  box.classList.toggle("continues", box.scrollLeft + box.clientWidth < box.scrollWidth - 4);
}

function markScrollers() {
  foldFormulas();
  const boxes = ".bd-article :is(div, pre, span.math, mjx-container[display])";
  const scrollers = [...document.querySelectorAll(boxes)].filter((box) => {
    const overflows = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
    return box.matches(".continues") || (overflows && /auto|scroll/.test(getComputedStyle(box).overflowX));
  });
  for (const box of scrollers) {
    box.tabIndex = 0;
    box.onscroll = () => markEdge(box);
    markEdge(box);
  }
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  markScrollers();
  let width = innerWidth, timer;
  window.addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (innerWidth !== width) unfoldFormulas(); // on a phone, mere scrolling changes the height
      width = innerWidth;
      markScrollers();
    }, 150);
  });
  document.addEventListener("click", () => setTimeout(markScrollers, 400)); // a fold may have opened
});
