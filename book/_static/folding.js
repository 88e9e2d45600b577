// MathJax 3 never breaks a displayed formula. Cut one that is too wide into pieces that CSS can
// wrap, at the places where a typesetter would. Screen readers get MathJax's own MathML, uncut.

// The symbol of an atom, without any power on it.
function glyph(atom) {
  if (atom.matches("mjx-msup, mjx-msub, mjx-msubsup")) return glyph(atom.firstChild);
  return (atom.matches("mjx-mo, mjx-texatom") && atom.querySelector("mjx-c")?.className) || "";
}

const OPENS = /mjx-c(28|5B|7B|27E8)\b/;
const CLOSES = /mjx-c(29|5D|7D|27E9)\b/;
const SIGN = /mjx-c(2B|2212|B1|D7)\b/;

const gapOf = (atom) => (atom.matches("mjx-mstyle") && parseFloat(atom.querySelector(":scope > mjx-mspace")?.style.width)) || 0;
// MathJax marks a relation, and the atom after it, with space 4. A sign with no space is unary.
const isRelation = (atom) =>
  atom.getAttribute("space") === "4" && atom.nextSibling?.getAttribute("space") === "4" &&
  atom.previousSibling && !isRelation(atom.previousSibling);
const isSign = (atom) => atom.getAttribute("space") === "3" && SIGN.test(glyph(atom));

// From the best place to the worst, which is deep in brackets. A cut at a gap keeps the gap.
const CUTS = [
  { gap: 2, at: (atom) => gapOf(atom) >= 2 },
  { gap: 1, at: (atom) => gapOf(atom) >= 1 },
  { at: isRelation },
  { at: isSign },
  ...[1, 2, Infinity].map((depth) => ({ at: (atom) => isRelation(atom) || isSign(atom), depth })),
];

function piece(atoms) {
  const box = document.createElement("span");
  box.className = "piece";
  box.append(...atoms);
  return box;
}

function runs(atoms, cut) {
  const found = [[]];
  let depth = 0;
  for (const atom of atoms) {
    const here = depth <= (cut.depth ?? 0) && cut.at(atom);
    if (here) found.push([]);
    if (!(here && cut.gap)) found.at(-1).push(atom);
    depth = Math.max(0, depth + OPENS.test(glyph(atom)) - CLOSES.test(glyph(atom)));
  }
  return found.filter((run) => run.length);
}

// The rows of an alignment, each as one piece. Its columns come in pairs, one pair to an equation.
function rowsOf(table) {
  return [...table.querySelector("mjx-itable").children].map((row) => {
    const cells = [...row.children].map((cell) => [...cell.querySelectorAll(":scope > :not(mjx-tstrut)")]);
    const equations = cells.flatMap((cell, i) => (i % 2 ? [] : [piece([...cell, ...(cells[i + 1] ?? [])])]));
    return fill(piece([]), equations, 2);
  });
}

function fill(box, pieces, gap) {
  box.replaceChildren(...pieces);
  box.classList.add("folded");
  box.style.columnGap = `${gap}em`;
  return box;
}

const originals = new Map();

function unfoldFormulas() {
  originals.forEach((original, formula) => formula.replaceWith(original));
  originals.clear();
}

function fold(box) {
  if (box.matches("mjx-math") && !originals.has(box)) originals.set(box, box.cloneNode(true));
  const atoms = [...box.children];
  if (atoms.length === 1 && atoms[0].matches("mjx-mtable")) {
    fill(box, rowsOf(atoms[0]), 0).classList.add("rows");
    return true;
  }
  for (const cut of CUTS) {
    const found = runs(atoms, cut);
    if (found.length < 2) continue;
    const pieces = found.map(piece);
    // Terms of a sum may share a line with the side of the equation before them.
    if (box.parentElement.matches(".folded:not(.rows)") && box.parentElement.style.columnGap === "0em") {
      box.replaceWith(...pieces);
    } else fill(box, pieces, cut.gap ?? 0);
    return true;
  }
  return false;
}

// Each round measures everything before it changes anything, so the page is laid out once a round.
function foldFormulas() {
  const whole = ".bd-article mjx-container[display] :is(mjx-math, .piece):not(.folded)";
  const tooWide = (box) => box.offsetWidth > box.closest("mjx-container").clientWidth + 1;
  while ([...document.querySelectorAll(whole)].filter(tooWide).map(fold).includes(true));
}
