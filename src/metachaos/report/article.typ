// Typesets `article.xml`, which is the article as the report has it. Its text is only ever data, and never Typst's markup.

#let soft = rgb("56606a")
#let colours = (holds: rgb("00543d"), holds-with-conditions: rgb("7a4f00"), fails-as-printed: rgb("9c2f00"))

#let elements(node) = node.children.filter(child => type(child) == dictionary)
#let classes(node) = node.attrs.at("class", default: "").split()
#let words(node) = if type(node) == str { node } else { node.children.map(words).sum(default: "") }
#let descendants(node) = elements(node).map(child => (child, ..descendants(child))).sum(default: ())

#let article = xml("article.xml").first()
#let ids = descendants(article).map(node => node.attrs.at("id", default: none))

// MathML, as far as `mathml.py` lets it through.
#let formula(node) = {
  let (tag, attrs) = (node.tag, node.attrs)
  let parts = elements(node).map(formula)
  let sign = words(node)
  if tag in ("mi", "mo") and sign.clusters().len() == 1 {
    if sign == "*" [#sym.ast.op]
    else if attrs.at("mathvariant", default: "") == "normal" { math.upright(symbol(sign)) }
    else [#symbol(sign)]
  }
  else if tag in ("mi", "mo") { if sign == "" { [] } else { math.op(sign, limits: tag == "mo") } }
  else if tag in ("mn", "mtext") { text(sign) }
  else if tag == "mspace" {
    let width = attrs.at("width", default: "").match(regex("^(-?\d*\.?\d+)em$"))
    h(if width == none { 0em } else { float(width.captures.first()) * 1em })
  }
  else if tag in ("msub", "munder") { math.attach(parts.at(0), b: parts.at(1)) }
  else if tag in ("msubsup", "munderover") { math.attach(parts.at(0), b: parts.at(1), t: parts.at(2)) }
  else if tag == "msup" { math.attach(parts.at(0), t: parts.at(1)) }
  else if tag == "mover" {
    let mark = words(elements(node).last())
    if mark in ("―", "¯") { math.overline(parts.at(0)) }
    else if "accent" in attrs and mark.codepoints().len() == 1 { math.accent(parts.at(0), mark) }
    else { math.attach(math.limits(parts.at(0)), t: parts.at(1)) }
  }
  else if tag == "mfrac" { if "linethickness" in attrs { math.vec(delim: none, ..parts) } else { math.frac(..parts) } }
  else if tag == "msqrt" { math.sqrt(parts.join()) }
  else if tag == "mroot" { math.root(parts.at(1), parts.at(0)) }
  else if tag == "mtable" {
    let rows = elements(node).map(row => elements(row).map(formula))
    if "displaystyle" in attrs { rows.map(cells => cells.join($&$.body)).join(linebreak()) }
    else {
      let is-left = descendants(node).any(cell => cell.attrs.at("columnalign", default: "") == "left")
      math.mat(delim: none, align: if is-left { left } else { center }, column-gap: 1em, ..rows)
    }
  }
  else {
    // Brackets grow if TeX's \left asks for it, or around a matrix.
    let grows = elements(node).any(child => child.attrs.at("form", default: "") == "prefix"
      or child.tag == "mtable" and "displaystyle" not in child.attrs)
    if grows { math.lr(parts.sum()) } else { parts.sum(default: []) }
  }
}

#let shown(node) = {
  if type(node) == str { return node.replace(regex("[ \t\n]+"), " ").replace(regex("\b'"), "’") }
  let (tag, attrs) = (node.tag, node.attrs)
  if "screen" in classes(node) { return [] }
  if tag == "math" { return math.equation(block: attrs.display == "block", formula(node)) }
  if tag == "pre" { return raw(block: true, words(node).trim("\n")) }
  if tag == "code" { return raw(words(node)) }

  let parts = elements(node)
  let body() = {
    let inner = node.children.map(shown).sum(default: [])
    if "tag" in classes(node) { text(fill: colours.at(classes(node).last(), default: soft), strong(inner)) } else { inner }
  }
  let labelled(content) = if "id" in attrs [#content#label(attrs.id)] else { content }
  if tag == "header" {
    block(below: 1em, text(size: 19pt, weight: "bold", hyphenate: false, par(justify: false, words(parts.first()))))
    shown(parts.last())
  }
  else if tag in ("article", "blockquote") or "notice" in classes(node) or "gist" in classes(node) {
    // A paragraph that leads up to a table or an equation stays on its page.
    let blocks = parts.enumerate().map(((index, part)) => {
      let next = parts.at(index + 1, default: part)
      block(sticky: part.tag == "p" and (next.tag == "table" or "equation" in classes(next)), width: 100%, shown(part))
    })
    let body = parts.zip(blocks).map(((part, kept)) => if part.tag == "p" { kept } else { shown(part) }).join()
    if tag == "article" { body }
    else { block(width: 100%, inset: 9pt, fill: rgb(if "notice" in classes(node) { "fff6e0" } else { "f2f4f6" }), body) }
  }
  else if tag.match(regex("^h\d$")) != none {
    place.flush()  // figures float, but stay in their section
    labelled(heading(level: calc.max(1, int(tag.last()) - 1), body()))
  }
  else if "equation" in classes(node) {
    block(breakable: false, grid(columns: (1fr, auto), align: horizon + center, ..parts.map(shown)))
  }
  else if tag == "figure" {
    let picture = layout(space => {
      let whole = image(parts.first().attrs.src, alt: parts.first().attrs.alt)
      let size = measure(whole)
      scale(calc.min(1, 0.9 * space.width / size.width, 140mm / size.height) * 100%, reflow: true, box(..size, whole))
    })
    let whole = labelled(figure(numbering: none, picture, caption: shown(parts.last())))
    context place(if here().page() == 1 { bottom + center } else { auto }, float: true, whole)  // never above the title
  }
  else if tag == "table" {
    let rows = elements(node).map(part => elements(part).map(elements)).sum()
    // A column with more text is wider, though not in proportion.
    let longest(column) = calc.max(4, ..rows.map(row => words(row.at(column)).len()))
    let widths = range(rows.first().len()).map(column => calc.pow(longest(column), 0.6) * 1fr)
    rows = rows.map(row => row.map(shown))
    let rule = table.hline(stroke: 0.6pt)
    let cells = (rule, table.header(..rows.first().map(strong)), table.hline(stroke: 0.3pt), ..rows.slice(1).flatten(), rule)
    block(breakable: rows.len() > 12, table(columns: widths, ..cells))
  }
  else if tag == "a" {
    let target = attrs.href
    // What only the report has, such as the ledger, cannot be linked to.
    if target.starts-with("#") and target.slice(1) in ids { link(label(target.slice(1)), body()) }
    else if target.match(regex("^(https?|mailto):")) != none { link(target, body()) }
    else { body() }
  }
  else if tag == "ul" { list(..parts.map(shown)) }
  else if tag == "ol" { enum(start: int(attrs.at("start", default: 1)), ..parts.map(shown)) }
  else if tag in ("strong", "b") { strong(body()) }
  else if tag in ("em", "i") { emph(body()) }
  else if tag == "s" { strike(body()) }
  else if tag == "br" { linebreak() }
  else if tag == "hr" { line(length: 100%, stroke: 0.3pt) }
  else if "soft" in classes(node) { text(fill: soft, body()) }
  else if tag == "p" { body() + parbreak() }
  else { body() }
}

#set document(title: words(descendants(article).find(node => node.tag == "h1")), date: none)
#set page(paper: "a4", margin: (x: 24mm, y: 22mm), numbering: "1")
#set text(size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true, spacing: 0.95em)
#set table(stroke: none, align: left, inset: (x: 5pt, y: 4.5pt))
#show table: set text(size: 9.5pt)
#show table: set par(justify: false)
#show table.cell: set block(breakable: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show figure.caption: caption => align(left, text(size: 9pt, caption.body))

#shown(article)
