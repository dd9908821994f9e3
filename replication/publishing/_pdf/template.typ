// The look of the PDF edition. pages.py writes calls to these functions, and no layout of its own.

#let accent = rgb("#0b4f7c")
#let muted = luma(90)
#let rule = luma(175)
// Computer Modern's upright kappa and rho are not the shapes that the equations have.
#let greek = (name: "Libertinus Serif", covers: regex("\\p{Greek}"))
#let serif = (greek, "New Computer Modern", "Libertinus Serif", "DejaVu Serif", "DejaVu Sans")

// Parts, chapters and sections are headings of levels 1, 2 and 3.
#let running-head = context {
  let chapters = query(heading.where(level: 2))
  if chapters.all(each => each.location().page() != here().page()) {
    let earlier = chapters.filter(each => each.location().page() < here().page())
    if earlier.len() > 0 {
      set text(size: 9pt, fill: muted)
      emph(earlier.last().body)
      h(1fr)
      counter(page).display()
    }
  }
}

#let opening-folio = context {
  if query(heading.where(level: 2)).any(each => each.location().page() == here().page()) {
    align(center, text(size: 9pt, fill: muted, counter(page).display()))
  }
}

#let book(title: "", author: "", year: "", version: "", doi: "", body) = {
  set document(title: title, author: author, date: none)
  set page(paper: "a4", margin: (x: 2.7cm, top: 2.7cm, bottom: 2.5cm))
  set text(font: serif, size: 10.5pt, lang: "en", region: "GB")
  set par(justify: true, leading: 0.62em, spacing: 1.1em)
  set list(indent: 0.6em, spacing: 0.75em)
  set enum(indent: 0.6em, spacing: 0.75em)
  set math.mat(column-gap: 1em)
  show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"))
  show heading: set par(justify: false)
  show heading: set text(hyphenate: false)
  show heading.where(level: 1): it => block(below: 0pt, text(
    size: 11pt, weight: "regular", fill: muted, tracking: 0.08em, upper(it.body),
  ))
  show heading.where(level: 2): it => block(above: 1.6cm, below: 0.9cm, {
    set text(size: 21pt, fill: accent)
    if it.numbering != none [#text(fill: rule, (it.numbering)())#h(0.6em)]
    it.body
  })
  show heading.where(level: 3): set text(size: 13pt, fill: accent)
  show heading.where(level: 3): set block(above: 1.7em, below: 0.85em)
  show heading.where(level: 4): set text(size: 11pt)
  show heading.where(level: 4): set block(above: 1.4em, below: 0.8em)

  page({
    set par(justify: false)
    v(5.5cm)
    text(size: 32pt, weight: "bold", fill: accent, hyphenate: false, title)
    v(0.2cm)
    line(length: 100%, stroke: 0.8pt + accent)
    v(0.2cm)
    text(size: 16pt)[Five papers, replicated and compared]
    v(2.5cm)
    text(size: 13pt, author)
    v(1fr)
    text(fill: muted)[Version #version #h(1em) #year #h(1fr) #if doi != "" [doi:#doi]]
  })
  page({
    set text(size: 9.5pt)
    v(1fr)
    [
      *About this edition.* It is typeset from the same run of the notebooks as the site, and its
      equations, figures and tables have the same numbers. The solutions that the site folds away are
      printed in place. What is searched and not read is left to the site: the ledger of claims and
      each chapter's part of it, the panels in detail, the list of packages and the API reference.
      So are the code that sets a chapter up or draws its figures, the downloads beside each caption,
      and the controls of what is interactive.

      © #year #author.
    ]
  })

  block(below: 0.9cm, text(size: 21pt, weight: "bold", fill: accent)[Contents])
  {
    set text(size: 9.5pt)
    set par(justify: false, leading: 0.5em)
    show outline.entry: it => {
      let number = if it.element.numbering != none { (it.element.numbering)() }
      let row(..columns) = link(it.element.location(), grid(
        columns: (2.9em, 1fr, 2em), align: (left, left, right + bottom), ..columns,
      ))
      if it.level == 1 {
        block(above: 1.9em, sticky: true, text(fill: accent, tracking: 0.08em, upper(it.body())))
      } else if it.level == 2 {
        block(above: 0.95em, below: 0.5em, strong(row(number, it.body(), it.page())))
      } else {
        block(spacing: 0.46em, row(number, it.body(), it.page()))
      }
    }
    columns(2, gutter: 1cm, outline(title: none, depth: 3))
  }
  set page(header: running-head, footer: opening-folio)
  body
}

#let part(name) = {
  pagebreak(weak: true)
  heading(level: 1, name)
}
#let run-on() = place.flush()

#let headline(depth, number, anchors, listed: true, body) = {
  heading(level: depth + 1, outlined: listed, numbering: if number != none { (..) => number }, body)
  place(dy: -2.5em, anchors)
}

#let anchor(name) = [#metadata(none)#label(name)]
#let see(name, body) = link(label(name), text(fill: accent, body))
#let web(address, body) = link(address, text(fill: accent, body))

#let italicword(word) = math.class("normal", text(font: serif, style: "italic", word))

// An equation takes one line if it can. One that is still too wide is made smaller, and never cut.
#let displayed(whole, broken, number, anchors) = block(width: 100%, breakable: false, spacing: 1.05em, {
  place(anchors)
  layout(size => {
    let gap = if number == none { 0pt } else { measure(number).width + 8pt }
    let formula = if measure(whole).width + gap + 2em.to-absolute() < size.width { whole } else { broken }
    let width = measure(formula).width
    let shrink = calc.min(1, (size.width - gap) / calc.max(width, 1pt))
    let before = if width < size.width - 2 * gap { gap } else { 0pt }
    grid(
      columns: (before, 1fr, gap), align: (left, center + horizon, right + horizon),
      [], text(size: shrink * 1em, formula), number,
    )
  })
})

#let lead-in(body) = block(width: 100%, sticky: true, par(body))
#let label-line(body) = block(sticky: true, above: 1.1em, below: 0.7em, strong(body))
#let indented(body) = pad(left: 1.2em, { set text(size: 9.5pt); body })
#let remark(body) = block(above: 0.5em, below: 0.5em, text(size: 0.9em, fill: muted, body))
#let aside(body) = block(
  width: 100%, stroke: (left: 1.5pt + rule), inset: (left: 9pt, y: 3pt), spacing: 1.2em,
  { set par(justify: false); text(size: 9.3pt, body) },
)
#let solution(body) = block(
  width: 100%, stroke: (left: 1pt + accent), inset: (left: 9pt, y: 3pt), spacing: 1.2em,
  text(size: 9.8pt, body),
)
#let references(body) = {
  set par(hanging-indent: 1.5em, justify: false)
  set text(size: 9.8pt)
  body
}
#let badge(colour, words) = box(
  fill: rgb(colour), inset: (x: 2.5pt), outset: (y: 2pt), radius: 1.5pt, text(size: 0.92em, words),
)

#let code(lines, language, ..look) = {
  set par(justify: false, leading: 0.55em)
  show raw: set text(size: 7.5pt)
  let short = lines.split("\n").len() < 12
  block(width: 100%, breakable: not short, ..look, raw(lines, lang: language, block: true))
}
#let listing(lines, language) = code(lines, language, fill: luma(246), inset: 6pt, radius: 2pt)
#let printed(lines) = code(lines, none, inset: (x: 6pt), above: 0.7em)
#let picture(path, alt, anchors) = block(width: 100%, below: 0.5em, sticky: true, {
  place(anchors)
  align(center, image(path, width: 92%, alt: alt))
})
#let legend(leads: false, body) = block(
  width: 100%, sticky: leads, breakable: false,
  above: if leads { 1.2em } else { 0.5em }, below: if leads { 0.7em } else { 1.5em },
  par(text(size: 9.2pt, body)),
)
// A figure sinks to the foot of its page, or of the next, so that it leaves no gap behind.
#let exhibit(floats: true, body) = {
  let whole = block(width: 100%, breakable: false, spacing: 1.5em, body)
  if floats { place(bottom, float: true, clearance: 1.6em, whole) } else { whole }
}

#let member(body) = pad(left: 0.9em, body)
#let group(cell) = table.header(level: 2, repeat: false, cell)

// Columns are sized as a browser would: each gets what it cannot break, and shares the rest.
#let grid-of(head, body, widest, unbroken) = block(above: 0.9em, below: 1.5em, {
  set text(size: 8.8pt, hyphenate: false)
  set par(justify: false, leading: 0.5em)
  layout(size => {
    let padding = 9pt
    let width(cells) = calc.max(0pt, ..cells.map(cell => measure(cell).width)) + padding + 1pt
    let least = unbroken.map(width)
    let most = widest.map(width).zip(least).map(pair => calc.max(..pair))
    // Prose keeps a readable measure, and a long passage takes no more than its share.
    least = least.zip(most).map(((low, high)) => calc.max(low, calc.min(high / 3, 2.6cm)))
    let wants = most.zip(least).map(((high, low)) => calc.min(high, 1.3 * size.width) - low)
    let shrink = calc.min(1, size.width / least.sum())
    let share = calc.clamp((size.width - least.sum()) / calc.max(wants.sum(), 1pt), 0, 1)
    let made = text(size: shrink * 1em, table(
      columns: least.zip(wants).map(((low, more)) => shrink * low + share * more),
      inset: (x: shrink * padding / 2, y: 3.3pt),
      stroke: (_, y) => if y > 1 and most.sum() > 1.3 * size.width { (top: 0.25pt + luma(215)) },
      ..if head.len() > 0 {
        (table.header(table.hline(stroke: 0.8pt), ..head, table.hline(stroke: 0.4pt)),)
      },
      ..body,
      table.hline(stroke: 0.8pt),
    ))
    set table.cell(breakable: false)
    let has-prose = most.sum() > size.width
    let tall = measure(made, width: size.width).height > if has-prose { 4cm } else { 8cm }
    block(width: 100%, breakable: tall, align(center, made))
  })
})
