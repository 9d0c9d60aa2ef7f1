"""Writes a made-up specification in Word, of any number of pages, for the benchmark.

It is laid out like those of 3GPP: clauses of prose and tables, then OpenAPI annexes, which take a
third of the pages. Lines are cut into runs that carry revision ids, as Word leaves them. The same
number of pages always gives the same document, and speclint finds nothing wrong in it.
"""

import random
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"

CODE_LINES_PER_PAGE = 70
PAGES_PER_ANNEX = 20
WORDS = "the consumer shall send a request to resource with which producer answers each ticket".split()
CELL_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="auto"/>'
    for side in ("top", "left", "bottom", "right")
)


def paragraph(text: str, style: str, chance: random.Random) -> str:
    runs = []
    while text:
        length = chance.randint(8, 60)
        piece = escape(text[:length]).replace("\t", '</w:t><w:tab/><w:t xml:space="preserve">')
        runs.append(
            f'<w:r w:rsidRPr="00{chance.getrandbits(24):06X}"><w:rPr><w:lang w:val="en-US"/></w:rPr>'
            f'<w:t xml:space="preserve">{piece}</w:t></w:r>'
        )
        text = text[length:]
    properties = f'<w:pPr><w:pStyle w:val="{style}"/></w:pPr>'
    return f'<w:p w:rsidR="00{chance.getrandbits(24):06X}">{properties}{"".join(runs)}</w:p>'


def sentence(words: int, chance: random.Random) -> str:
    return " ".join(chance.choices(WORDS, k=words)).capitalize() + "."


def page_of_prose(number: int, chance: random.Random) -> Iterator[str]:
    yield paragraph(f"6.{number}\tType: Ticket{number}", "Heading2", chance)
    for _ in range(6):
        yield paragraph(sentence(40, chance), "Normal", chance)
    yield "<w:tbl>"
    for _ in range(10):
        yield "<w:tr>"
        for words in (1, 1, 1, 1, 14):
            properties = f'<w:tcW w:w="1800" w:type="dxa"/><w:tcBorders>{CELL_BORDERS}</w:tcBorders>'
            content = paragraph(sentence(words, chance), "Normal", chance)
            yield f"<w:tc><w:tcPr>{properties}</w:tcPr>{content}</w:tc>"
        yield "</w:tr>"
    yield "</w:tbl>"


def operation(number: int) -> str:
    return f"""\
  /tickets-{number}:
    put:
      summary: Store a ticket
      operationId: StoreTicket{number}
      tags: [Tickets]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Ticket{number}'
      responses:
        '204':
          description: Stored
        default:
          description: Failed
"""


def schema(number: int) -> str:
    member = "        member{}:\n          type: string\n          maxLength: 80\n"
    start = f"    Ticket{number}:\n      description: A ticket.\n      type: object\n      properties:\n"
    return start + "".join(member.format(position) for position in range(5))


def openapi(number: int, pages: int) -> str:
    lines_per_resource = (operation(0) + schema(0)).count("\n")
    resources = range(pages * CODE_LINES_PER_PAGE // lines_per_resource)
    return (
        f"openapi: 3.0.0\ninfo:\n  title: Nferry{number}\n  version: 1.0.0\n"
        f"servers:\n  - url: https://example.com/nferry{number}/v1\npaths:\n"
        + "".join(map(operation, resources))
        + "components:\n  schemas:\n"
        + "".join(map(schema, resources))
    )


def body(pages: int) -> Iterator[str]:
    chance = random.Random(1)
    pages_of_code = pages // 3
    yield paragraph("3GPP TS 29.999 V18.0.0", "Normal", chance)
    for number in range(pages - pages_of_code):
        yield from page_of_prose(number + 1, chance)
    for number, first_page in enumerate(range(0, pages_of_code, PAGES_PER_ANNEX), start=2):
        yield paragraph(f"A.{number}\tNferry{number} API", "Heading2", chance)
        text = openapi(number, min(PAGES_PER_ANNEX, pages_of_code - first_page))
        for line in text.splitlines():
            yield paragraph(line, "PL", chance)


def relationship(kind: str, target: str) -> str:
    link = f'<Relationship Id="rId1" Type="{OFFICE}/{kind}" Target="{target}"/>'
    return f'<Relationships xmlns="{PACKAGE}/relationships">{link}</Relationships>'


def write_specification(path: Path, pages: int) -> None:
    styles = (
        '<w:style w:type="paragraph" w:styleId="Heading2"><w:name w:val="heading 2"/></w:style>'
        '<w:style w:type="paragraph" w:styleId="PL"><w:name w:val="PL"/>'
        '<w:rPr><w:rFonts w:ascii="Courier New"/><w:sz w:val="16"/></w:rPr></w:style>'
    )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/word/document.xml" ContentType="{WORD_TYPE}.document.main+xml"/>'
        f'<Override PartName="/word/styles.xml" ContentType="{WORD_TYPE}.styles+xml"/></Types>',
        "_rels/.rels": relationship("officeDocument", "word/document.xml"),
        "word/_rels/document.xml.rels": relationship("styles", "styles.xml"),
        "word/styles.xml": f'<w:styles xmlns:w="{WORD}">{styles}</w:styles>',
        "word/document.xml": f'<w:document xmlns:w="{WORD}"><w:body>{"".join(body(pages))}</w:body></w:document>',
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, '<?xml version="1.0" encoding="UTF-8"?>' + xml)
